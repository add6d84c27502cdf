import { Logger, runMigrations, runTaskList, type WorkerPool } from 'graphile-worker';
import pg from 'pg';
import type { Logger as Log } from 'pino';
import type { Database } from '../database.js';
import { raw, sql, type Sql } from '../sql.js';
import type { Queue } from './queue.js';
import { repeat } from './repeat.js';

const TASK = 'swath_job';
const HEARTBEAT_MS = 1000;
/** A replica that is silent this long has lost its jobs. If it was only slow, `JobTable.claim` shuts it out. */
const SILENCE_MS = 5000;
/** By the database's clock, since the replicas' clocks may differ. */
const NOW = raw('(extract(epoch FROM clock_timestamp()) * 1000)::bigint');

function addJob(id: Sql): Sql {
  return sql`graphile_worker.add_job(${TASK}, json_build_object('id', ${id}), job_key := ${id})`;
}

/**
 * The queue of replicas, on graphile-worker. That frees a dead worker's jobs only after four hours, so each
 * replica keeps a heartbeat, and frees the jobs of any whose heart has stopped.
 */
export async function postgresQueue(database: Database, url: string, log: Log): Promise<Queue> {
  const pgPool = new pg.Pool({ connectionString: url, max: 4, connectionTimeoutMillis: 5000 });
  const lost = (error: unknown): void => log.warn({ err: error }, 'the queue lost the database');
  pgPool.on('error', lost).on('connect', (client) => client.on('error', lost));
  const logger = new Logger(
    () => (level, message) => log[String(level) === 'error' ? 'warn' : 'debug'](message),
  );
  const options = { pgPool, logger, noHandleSignals: true, pollInterval: HEARTBEAT_MS };
  await runMigrations(options);

  let workers: WorkerPool | undefined;
  let stopBeating: (() => Promise<void>) | undefined;
  let closing = false;
  /** Since when this replica has reached the database. After an outage, everyone gets time to beat again. */
  let steadySince = Infinity;

  async function beat({ id }: WorkerPool): Promise<void> {
    await database.query(sql`
      INSERT INTO queue_workers VALUES (${id}, ${NOW}) ON CONFLICT (id) DO UPDATE SET seen_at = excluded.seen_at`);
    steadySince = Math.min(steadySince, performance.now());
    if (performance.now() - steadySince < SILENCE_MS) return;
    await database.query(sql`DELETE FROM queue_workers WHERE seen_at < ${NOW} - ${SILENCE_MS}`);
    await database.query(sql`
      SELECT graphile_worker.force_unlock_workers(array_agg(DISTINCT locked_by)) FROM graphile_worker.jobs
      WHERE locked_at < now() - make_interval(secs => ${SILENCE_MS / 1000})
      AND locked_by NOT IN (SELECT id FROM queue_workers) HAVING count(*) > 0`);
  }

  return {
    add: (id, store) =>
      database.transaction(async (session) => {
        const stored = await store(session);
        if (stored) await session.query(sql`SELECT ${addJob(sql`${id}::text`)}`);
        return stored;
      }),

    async start(run, concurrency) {
      // A backup holds the jobs, but not the queue.
      await database.query(sql`
        SELECT ${addJob(raw('id'))} FROM jobs
        WHERE finished_at IS NULL AND NOT EXISTS (SELECT 1 FROM graphile_worker.jobs queued WHERE key = jobs.id)`);
      if (concurrency === 0) return;
      const tasks = { [TASK]: (payload: unknown) => run((payload as { id: string }).id) };
      function begin(): WorkerPool {
        const pool = runTaskList({ ...options, concurrency }, tasks, pgPool);
        // A pool that cannot reach the database gives up, and the next beat starts another.
        void pool.promise.catch(lost).then(() => (workers = undefined));
        return pool;
      }
      stopBeating = repeat(
        async () => (closing && !workers ? undefined : beat((workers ??= begin()))),
        HEARTBEAT_MS,
        (error) => {
          steadySince = Infinity;
          lost(error);
        },
      );
    },

    async close() {
      closing = true;
      await workers?.gracefulShutdown();
      await stopBeating?.();
      await pgPool.end();
    },
  };
}
