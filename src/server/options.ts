import type { Limits } from './limits.js';

/** The settings of `swath serve`, with their defaults filled in. */
export interface Options {
  /** The served folders. With none, the synthetic sample is served. */
  paths: string[];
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
  publicUrl?: string;
  workers: number;
  limits: Limits;
}
