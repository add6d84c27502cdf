import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pino } from 'pino';
import { collectDefaultMetrics, Registry } from 'prom-client';
import { badInput, systemCode } from '../base/errors.js';
import { Sources } from '../blob/sources.js';
import { openDatabase } from '../store/open.js';
import type { Options } from './options.js';
import type { Core } from './part.js';

export async function openCore(options: Options): Promise<Core> {
  await mkdir(options.data, { recursive: true }).catch((error: unknown) => {
    throw badInput(
      `--data "${options.data}" cannot be made a folder (${systemCode(error)}). Choose another.`,
    );
  });
  const metrics = new Registry();
  collectDefaultMetrics({ register: metrics });
  return {
    options,
    log: pino({ level: options.logLevel, formatters: { level: (level) => ({ level }) } }, process.stderr),
    metrics,
    database: await openDatabase(options),
    sources: new Sources({
      roots: options.paths,
      allowed: options.allowSource,
      internal: [options.data, ...options.archive, ...options.inbox],
      storage: options.storage ?? join(options.data, 'storage'),
      timeoutMs: options.limits.sourceSeconds * 1000,
    }),
  };
}
