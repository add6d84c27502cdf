import type { Limits } from './limits.js';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

/** The settings of a server, with their defaults filled in and their paths made absolute. */
export interface Options {
  /** The served folders. */
  paths: string[];
  /** Also serve the synthetic sample, as `swath serve` does when it is given nothing else. */
  sample: boolean;
  port: number;
  host: string;
  data: string;
  allowSource: string[];
  archive: string[];
  inbox: string[];
  /** XYZ templates by name. */
  basemap: Record<string, string>;
  plugin: string[];
  database?: string;
  storage?: string;
  jwtSecret?: string;
  jwksUrl?: string;
  jwtIssuer?: string;
  jwtAudience?: string;
  allowUnauthenticated: boolean;
  /** With no slash at its end. */
  publicUrl?: string;
  corsOrigin: string[];
  workers: number;
  /** `api` queues jobs and leaves them to others; `worker` runs jobs and has no API. */
  role: 'all' | 'api' | 'worker';
  logLevel: (typeof LOG_LEVELS)[number];
  limits: Limits;
}

/** What a program that embeds Swath may give: the flags of `swath serve`, in camel case. */
export type Settings = Partial<Omit<Options, 'limits'>> & { limits?: Partial<Limits> };

export function authenticates(options: Pick<Options, 'jwtSecret' | 'jwksUrl'>): boolean {
  return options.jwtSecret !== undefined || options.jwksUrl !== undefined;
}
