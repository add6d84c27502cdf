import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pino } from 'pino';
import { collectDefaultMetrics, Registry } from 'prom-client';
import { badInput, systemCode } from '../base/errors.js';
import { Sources } from '../blob/sources.js';
import { openDatabase } from '../store/open.js';
import type { Options } from './options.js';
import type { Core } from './part.js';

async function withSample(options: Options): Promise<Options> {
  if (!options.sample) return options;
  const { paths, archive } = await (
    await import('../sample/index.js')
  ).writeSample(join(options.data, 'sample'));
  return { ...options, paths: [...options.paths, ...paths], archive: [...options.archive, ...archive] };
}

export async function openCore(given: Options): Promise<Core> {
  await mkdir(given.data, { recursive: true }).catch((error: unknown) => {
    throw badInput(`--data "${given.data}" cannot be made a folder (${systemCode(error)}). Choose another.`);
  });
  // The database comes first: its lock keeps a second server from writing to the same folder.
  const database = await openDatabase(given);
  const options = await withSample(given).catch(async (error: unknown) => {
    await database.close();
    throw error;
  });
  const metrics = new Registry();
  collectDefaultMetrics({ register: metrics });
  return {
    options,
    log: pino({ level: options.logLevel, formatters: { level: (level) => ({ level }) } }, process.stderr),
    metrics,
    database,
    sources: new Sources({
      roots: options.paths,
      allowed: options.allowSource,
      internal: [options.data, ...options.archive, ...options.inbox],
      storage: options.storage ?? join(options.data, 'storage'),
      timeoutMs: options.limits.sourceSeconds * 1000,
    }),
  };
}
