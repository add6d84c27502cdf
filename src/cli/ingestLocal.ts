import { realpath } from 'node:fs/promises';
import { dirname } from 'node:path';
import { UNRESTRICTED } from '../base/caller.js';
import { openCore } from '../server/core.js';
import type { Options } from '../server/options.js';
import { ingest } from '../vector/ingest/ingest.js';
import { ItemStore } from '../vector/store.js';
import type { Destination } from './ingestFiles.js';

/** Writes straight to the store. A server is not started, since it would take up the catalog and the queue too. */
export async function localDestination(options: Options): Promise<Destination> {
  const { database, sources } = await openCore(options);
  const { limits, workers: threads } = options;
  const items = new ItemStore(database, 'items', limits);
  return {
    async ingest(file, settings, follower) {
      const location = await realpath(file);
      const rules = { ...sources.rules, roots: [dirname(location)] };
      const assignment = { request: { location, ...settings }, rules, limits, threads, now: Date.now() };
      return ingest(assignment, items, { ...follower, caller: UNRESTRICTED });
    },
    close: () => database.close(),
  };
}
