import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Caller } from '../../base/caller.js';
import { SwathError, systemCode } from '../../base/errors.js';
import { packageFile } from '../../base/packageFile.js';
import type { ItemStore } from '../store.js';
import type { IngestSummary, Reporter } from './read.js';
import type { Assignment, Message } from './worker.js';

/** Reading's share of the progress. The rest is the store's, which cannot report its own. */
const READING = 0.8;

/** Parses a file in a thread of its own and loads its items: all of them, or none. */
export async function ingest(
  assignment: Assignment,
  items: ItemStore,
  { caller, signal, warn, progress }: Reporter & { caller: Caller; signal: AbortSignal },
): Promise<IngestSummary> {
  signal.throwIfAborted();
  const worker = new Worker(packageFile('dist/vector/ingest/worker.js'), { workerData: assignment });
  const messages = on(worker, 'message', { signal }) as AsyncIterable<[Message]>;
  let summary: IngestSummary | undefined;

  async function* batches(): AsyncGenerator<Uint8Array> {
    for await (const [message] of messages) {
      if ('error' in message) throw new SwathError(message.error.code, message.error.message);
      if ('summary' in message) return void (summary = message.summary);
      if ('warning' in message) warn(message.warning);
      else if ('progress' in message) progress(message.progress * READING);
      else {
        yield message.batch;
        worker.postMessage('taken');
      }
    }
  }

  try {
    await items.load(batches(), caller, signal);
    return summary!;
  } catch (error) {
    if (systemCode(error) !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
    throw new SwathError(
      'LIMIT_EXCEEDED',
      'One feature of the file needs more memory than there is. Simplify it.',
    );
  } finally {
    await worker.terminate();
  }
}
