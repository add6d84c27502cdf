import { EventEmitter, on } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Caller } from '../../base/caller.js';
import { SwathError, systemCode } from '../../base/errors.js';
import { packageFile } from '../../base/packageFile.js';
import type { Batch } from '../../store/batches/batch.js';
import type { ItemStore } from '../store.js';
import type { Reading } from './read.js';
import { nameOf } from './request.js';
import { conclude, type IngestSummary } from './summary.js';
import type { Assignment, Message } from './worker.js';

/** Reading's share of the progress. The rest is the store's, which cannot report its own. */
const READING = 0.7;

type Follower = Pick<Reading, 'warn' | 'progress'> & { caller: Caller; signal: AbortSignal };

/** Parses a file in threads of its own and loads its items: all of them, or none. */
export async function ingest(
  task: Omit<Assignment, 'format'>,
  items: ItemStore,
  follower: Follower,
): Promise<IngestSummary> {
  const { caller, signal, warn, progress } = follower;
  const assignment = { ...task, format: items.database.dialect.batchFormat };
  const workers: Worker[] = [];
  // A thread may still fail after the first error has ended the loop.
  const inbox = new EventEmitter().on('error', () => {});
  const messages = on(inbox, 'message', { signal }) as AsyncIterable<[Message, Worker]>;
  function start(workerData: Assignment): void {
    const worker = new Worker(packageFile('dist/vector/ingest/worker.js'), { workerData });
    worker.on('message', (message) => inbox.emit('message', message, worker));
    workers.push(worker.on('error', (error) => inbox.emit('error', error)));
  }

  let summary: IngestSummary | undefined;
  async function* batches(): AsyncGenerator<Batch> {
    const [shares, warned] = [[] as IngestSummary[], new Set<string>()];
    for await (const [message, worker] of messages) {
      if ('error' in message) throw new SwathError(message.error.code, message.error.message);
      if ('batch' in message) {
        yield message.batch;
        worker.postMessage('taken');
      } else if ('shares' in message) {
        const count = message.shares;
        for (let index = 1; index < count; index++) start({ ...assignment, share: { index, count } });
      } else if ('warning' in message) {
        if (!warned.has(message.warning)) warn(message.warning);
        warned.add(message.warning);
      } else if ('progress' in message) {
        if (worker === workers.at(-1)) progress(message.progress * READING);
      } else if (shares.push(message.summary) === workers.length) break;
    }
    summary = conclude(shares, nameOf(assignment.request), warn);
    await stop();
  }
  const stop = (): Promise<unknown> => Promise.all(workers.map((worker) => worker.terminate()));

  try {
    start(assignment);
    await items.loadEncoded(batches(), caller, signal);
    return summary!;
  } catch (error) {
    if (systemCode(error) !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
    throw new SwathError(
      'LIMIT_EXCEEDED',
      'One feature of the file needs more memory than there is. Simplify it.',
    );
  } finally {
    await stop();
  }
}
