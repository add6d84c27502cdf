import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { z } from 'zod';
import { badInput } from '../base/errors.js';
import { defaultLimits } from '../base/limit.js';
import { didYouMean } from '../base/suggest.js';
import { isLoopback } from './access/origins.js';
import { LIMITS, type Limits } from './limits.js';
import { authenticates, LOG_LEVELS, type Options } from './options.js';

const REMOTE = /^(https?|s3):\/\/[^/]/;

const toNumber = (value: unknown): unknown =>
  typeof value === 'string' && value.trim() ? Number(value.replaceAll('_', '')) : value;

function wholeNumber(min: number, max: number): z.ZodType<number> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.preprocess(toNumber, z.int(error).min(min, error).max(max, error));
}

function address(...schemes: string[]): z.ZodString {
  const fits = (text: string): boolean =>
    schemes.some((scheme) => text.startsWith(`${scheme}://`)) && Boolean(URL.parse(text)?.host);
  return z.string().refine(fits, `must be an address that starts with ${schemes.join(':// or ')}://`);
}

const text = z.string().min(1, 'must not be empty');
const absolute = (path: string): string => (REMOTE.test(path) ? path : resolve(path));
const place = text.transform(absolute);
const existing = place.refine((path) => REMOTE.test(path) || existsSync(path), 'does not exist');
const amount = z.preprocess(toNumber, z.number('must be a number').min(0, 'must not be negative'));

const origin = z
  .string()
  .transform((given) => given.replace(/\/$/, '').toLowerCase())
  .refine(
    (given) => given === '*' || given === 'null' || /^[a-z][\w+.-]*:\/\/[^/*]+$/.test(given),
    'must be an origin such as https://maps.example.com, or *',
  );

const template = address('https', 'http').refine(
  (url) => ['{z}', '{x}', '{y}'].every((part) => url.includes(part)),
  'must hold {z}, {x} and {y}',
);

const SETTINGS = z.strictObject({
  paths: z.array(existing).default([]),
  sample: z.boolean().default(false),
  port: wholeNumber(0, 65_535).default(4000),
  host: text.default('127.0.0.1'),
  data: text.transform((path) => resolve(path)).prefault('.swath'),
  allowSource: z.array(address('https', 'http', 's3')).default([]),
  archive: z.array(existing).default([]),
  inbox: z.array(place).default([]),
  basemap: z.record(z.string(), template).default({}),
  plugin: z.array(existing).default([]),
  database: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'must start with postgres://')
    .optional(),
  storage: place.optional(),
  jwtSecret: text.optional(),
  jwksUrl: address('https', 'http').optional(),
  jwtIssuer: text.optional(),
  jwtAudience: text.optional(),
  allowUnauthenticated: z.union([z.boolean(), z.stringbool()], 'must be true or false').default(false),
  publicUrl: address('https', 'http')
    .regex(/^[^?#]*$/, 'must have no query or fragment')
    .transform((url) => url.replace(/\/+$/, ''))
    .optional(),
  corsOrigin: z.array(origin).default([]),
  workers: wholeNumber(1, 256).default(availableParallelism()),
  role: z.enum(['all', 'api', 'worker'], 'must be all, api or worker').default('all'),
  logLevel: z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(', ')}`).default('info'),
  limits: z.record(z.string(), amount).default({}),
});

export function flagOf(setting: string): string {
  return `--${setting.replace(/^limits$/, 'limit').replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

function describe({ path, message }: z.core.$ZodIssue, settings: object): string {
  if (path.length === 0) return `${message}.`;
  const [setting, key] = path as [string, (string | number)?];
  const value = path.reduce<unknown>((within, step) => Reflect.get(within as object, step), settings);
  const subject = setting === 'paths' ? 'The path' : flagOf(setting);
  // A database's address may hold a password.
  if (setting === 'database') return `${subject} ${message}.`;
  return `${subject} "${typeof key === 'string' ? `${key}=` : ''}${String(value)}" ${message}.`;
}

function resolveLimits(given: Record<string, number>): Limits {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(LIMITS, name));
  if (unknown === undefined) return { ...defaultLimits(LIMITS), ...given };
  const hint = didYouMean(unknown, Object.keys(LIMITS));
  throw badInput(`There is no limit "${unknown}".${hint} "swath limits" lists them.`);
}

/** Checks settings from the command line or a program. The first mistake is thrown as one line. */
export function resolveOptions(settings: object): Options {
  const parsed = SETTINGS.safeParse(settings);
  if (!parsed.success) throw badInput(describe(parsed.error.issues[0], settings));
  const options = { ...parsed.data, limits: resolveLimits(parsed.data.limits) };

  if (options.role !== 'all' && !options.database) {
    throw badInput('Jobs can run apart from the API only on PostgreSQL. Give --database.');
  }
  if ((options.jwtIssuer ?? options.jwtAudience) && !authenticates(options)) {
    throw badInput('--jwt-issuer and --jwt-audience check tokens, so they need --jwt-secret or --jwks-url.');
  }
  if (!isLoopback(options.host) && !authenticates(options) && !options.allowUnauthenticated) {
    throw badInput(
      `--host ${options.host} would let anyone on the network read and write. ` +
        'Give --jwt-secret or --jwks-url, or accept that with --allow-unauthenticated.',
    );
  }
  return options;
}
