import { on } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { SwathError, type ErrorCode } from '../../base/errors.js';
import type { SourceRules } from '../../blob/rules.js';
import { Sources } from '../../blob/sources.js';
import type { Batch, BatchFormat } from '../../store/batches/batch.js';
import type { Item } from '../item.js';
import { encodeItems } from '../rows/encode.js';
import type { Share } from './layer.js';
import { readItems, type Reading } from './read.js';
import type { IngestSummary } from './summary.js';

export interface Assignment extends Pick<Reading, 'request' | 'limits' | 'now'> {
  rules: SourceRules;
  format: BatchFormat;
  /** How many threads the file may have. The first decides, and asks for the others. */
  threads: number;
  share?: Share;
}

export type Message =
  | { batch: Batch }
  | { shares: number }
  | { progress: number }
  | { warning: string }
  | { summary: IngestSummary }
  | { error: { code: ErrorCode; message: string } };

/** Less is not worth starting a thread for. */
const SHARE_BYTES = 4 * 2 ** 20;
/** Each holds about 80 MB, and more would only wait for the store. */
const MAX_THREADS = 4;

/** How far this thread may run ahead of the store, which answers each batch that it has taken. */
const BATCHES_AHEAD = 2;

const port = parentPort!;
const assignment = workerData as Assignment;
const send = (message: Message, transfer?: ArrayBuffer[]): void => port.postMessage(message, transfer);
const taken = on(port, 'message');
const warned = new Set<string>();

const reading = readItems({
  ...assignment,
  sources: new Sources(assignment.rules),
  progress: (progress) => send({ progress }),
  warn(warning) {
    if (!warned.has(warning)) send({ warning });
    warned.add(warning);
  },
  share(bytes) {
    if (assignment.share) return assignment.share;
    const shares = Math.min(assignment.threads, MAX_THREADS, Math.ceil(bytes / SHARE_BYTES));
    send({ shares });
    return { index: 0, count: shares };
  },
});

let summary: IngestSummary;
async function* lists(): AsyncGenerator<Item[]> {
  summary = yield* reading;
}

try {
  let sent = 0;
  for await (const batch of encodeItems(lists(), assignment.format)) {
    send({ batch }, [batch.buffer]);
    if (++sent > BATCHES_AHEAD) await taken.next();
  }
  send({ summary: summary! });
} catch (error) {
  if (!(error instanceof SwathError)) throw error;
  send({ error: { code: error.code, message: error.message } });
}
