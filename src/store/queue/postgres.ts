import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Logger, runMigrations, runTaskList, type WorkerEvents, type WorkerPool } from 'graphile-worker';
import type { Logger as Log } from 'pino';
import type { Database } from '../database.js';
import { raw, sql, type Sql } from '../sql.js';
import { patientPool } from './patientPool.js';
import type { Queue } from './queue.js';
import { repeat } from './repeat.js';

const TASK = 'swath_job';
const HEARTBEAT_MS = 1000;
/** A replica that is silent this long has lost its jobs. If it was only slow, `JobTable.claim` shuts it out. */
const SILENCE_MS = 5000;
/** By the database's clock, since the replicas' clocks may differ. */
const NOW = raw('(extract(epoch FROM clock_timestamp()) * 1000)::bigint');
const LOCKED_LONG = raw(`locked_at < now() - interval '${SILENCE_MS} milliseconds'`);

function addJob(id: Sql): Sql {
  return sql`graphile_worker.add_job(${TASK}, json_build_object('id', ${id}), job_key := ${id})`;
}

/**
 * The queue of replicas, on graphile-worker. That frees a dead worker's jobs only after four hours, so each
 * replica keeps a heartbeat, and frees the jobs of any whose heart has stopped.
 */
export async function postgresQueue(database: Database, url: string, log: Log): Promise<Queue> {
  const lost = (error: unknown): void => log.warn({ err: error }, 'the queue lost the database');
  const pgPool = patientPool(url, lost);
  const logger = new Logger(
    () => (level, message) => log[String(level) === 'error' ? 'warn' : 'debug'](message),
  );
  // Unless they are batched, a failure to record a job's end is an unhandled rejection, which ends the process.
  const preset = { worker: { completeJobBatchDelay: 0, failJobBatchDelay: 0, pollInterval: HEARTBEAT_MS } };
  const options = { pgPool, logger, preset, noHandleSignals: true };
  await runMigrations(options);

  let workers: WorkerPool | undefined;
  let stopBeating: (() => Promise<void>) | undefined;
  let closing = false;
  const running = new Map<string, Promise<void>>();
  /** Since when this replica has reached the database. After an outage, everyone gets time to beat again. */
  let steadySince = Infinity;

  async function beat({ id }: WorkerPool): Promise<void> {
    await database.query(sql`
      INSERT INTO queue_workers VALUES (${id}, ${NOW}) ON CONFLICT (id) DO UPDATE SET seen_at = excluded.seen_at`);
    steadySince = Math.min(steadySince, performance.now());
    if (performance.now() - steadySince < SILENCE_MS) return;
    // An outage can also leave a job locked in this replica's name while nothing here runs it.
    await database.query(sql`
      SELECT ${addJob(raw('key'))} FROM graphile_worker.jobs
      WHERE locked_by = ${id} AND ${LOCKED_LONG} AND key <> ALL (string_to_array(${[...running.keys()].join()}, ','))
      AND key IS NOT NULL`);
    await database.query(sql`DELETE FROM queue_workers WHERE seen_at < ${NOW} - ${SILENCE_MS}`);
    await database.query(sql`
      SELECT graphile_worker.force_unlock_workers(array_agg(DISTINCT locked_by)) FROM graphile_worker.jobs
      WHERE ${LOCKED_LONG} AND locked_by NOT IN (SELECT id FROM queue_workers) HAVING count(*) > 0`);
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
      async function task(payload: unknown): Promise<void> {
        const { id } = payload as { id: string };
        const mine = run(id);
        running.set(id, mine);
        await mine.finally(() => running.get(id) === mine && running.delete(id));
      }
      function begin(): WorkerPool {
        const events: WorkerEvents = new EventEmitter();
        const pool = runTaskList({ ...options, events, concurrency }, { [TASK]: task }, pgPool);
        // Workers that lose the database in the middle of a statement give up, and the next beat starts others.
        const retire = (): void => void (workers === pool && (workers = undefined));
        events.on('pool:fatalError', retire);
        void pool.promise.catch(lost).then(retire);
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
      const shutdown = Promise.resolve(workers?.gracefulShutdown()).catch(lost);
      await Promise.allSettled(running.values());
      // It never ends if the database went away meanwhile.
      await Promise.race([shutdown, sleep(SILENCE_MS, undefined, { ref: false })]);
      await stopBeating?.();
      await pgPool.end();
    },
  };
}
