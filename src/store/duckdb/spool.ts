import { randomUUID } from 'node:crypto';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { MessageChannel } from 'node:worker_threads';
import type { Batches } from '../batches/batch.js';
import { explain } from './engine.js';

/** A batch on disk, where DuckDB's threads can read it without the event loop. */
export interface Spooled {
  file: string;
  bytes: number;
}

/** What is sent here is freed at once. Left to the collector, a hundred megabytes of batches would outlast the load. */
const { port1: nowhere } = new MessageChannel();
nowhere.close();

export function spoolFolder(data: string): string {
  return join(data, 'loading');
}

/** Moves the batches to files that last as long as `work`, which is skipped when there are none. */
export async function spool(
  data: string,
  batches: Batches,
  work: (spooled: Spooled[]) => Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  const spooled: Spooled[] = [];
  try {
    await mkdir(spoolFolder(data), { recursive: true });
    for await (const batch of batches) {
      signal?.throwIfAborted();
      const file = join(spoolFolder(data), randomUUID());
      spooled.push({ file, bytes: batch.length });
      await writeFile(file, batch);
      nowhere.postMessage(null, [batch.buffer]);
    }
    if (spooled.length > 0) await work(spooled);
  } catch (error) {
    throw explain(error);
  } finally {
    await Promise.all(spooled.map(({ file }) => rm(file, { force: true })));
  }
}
