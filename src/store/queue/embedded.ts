import type { Database } from '../database.js';
import { sql } from '../sql.js';
import type { Queue } from './queue.js';

const RETRY_MS = 2000;

/** The queue of a lone server. It lives in memory, since the jobs table says what a restart left undone. */
export function embeddedQueue(database: Database): Queue {
  const waiting = new Set<string>();
  const running = new Map<string, Promise<void>>();
  let runner: { run(id: string): Promise<void>; concurrency: number } | undefined;

  function offer(id: string): void {
    if (!running.has(id)) waiting.add(id);
    dispatch();
  }

  function dispatch(): void {
    for (const id of waiting) {
      if (!runner || running.size >= runner.concurrency) return;
      waiting.delete(id);
      const run = runner
        .run(id)
        .catch(() => void setTimeout(offer, RETRY_MS, id).unref())
        .finally(() => {
          running.delete(id);
          dispatch();
        });
      running.set(id, run);
    }
  }

  return {
    async add(id, store) {
      const stored = await database.transaction(store);
      if (stored) offer(id);
      return stored;
    },
    async start(run, concurrency) {
      const unfinished = await database.query<{ id: string }>(
        sql`SELECT id FROM jobs WHERE finished_at IS NULL ORDER BY created_at, id`,
      );
      for (const { id } of unfinished) waiting.add(id);
      runner = { run, concurrency };
      dispatch();
    },
    async close() {
      runner = undefined;
      await Promise.all(running.values());
    },
  };
}
