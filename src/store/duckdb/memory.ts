import type { Session } from '../database.js';
import { raw } from '../sql.js';

/**
 * Past its limit DuckDB drops cached blocks, and sorts on disk. The usual one holds the rows of a million items. Bulk
 * work would fill any limit and gain little by it, so it gets the lower one.
 */
export const MEMORY_LIMITS = { usual: '850MB', bulk: '320MB' };

export type InBulk = <T>(work: () => Promise<T>) => Promise<T>;

/** Gives a function that runs work under the limit for bulk, which holds for the whole database until all such work ends. */
export function bulkRunner(session: Session): InBulk {
  let running = 0;
  let changing: Promise<unknown> = Promise.resolve();
  // DuckDB refuses a limit below what running statements hold. The one in force then stays, which is no failure.
  const adjust = (): Promise<unknown> =>
    (changing = changing
      .then(() => session.query(raw(`SET memory_limit = '${MEMORY_LIMITS[running > 0 ? 'bulk' : 'usual']}'`)))
      .catch(() => {}));

  return async (work) => {
    running++;
    try {
      await adjust();
      return await work();
    } finally {
      running--;
      await adjust();
    }
  };
}
