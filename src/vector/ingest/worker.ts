import { on } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { SwathError, type ErrorCode } from '../../base/errors.js';
import type { SourceRules } from '../../blob/rules.js';
import { Sources } from '../../blob/sources.js';
import { encodeItems } from '../rows/encode.js';
import type { Share } from './layer.js';
import { readItems, type Reading } from './read.js';
import type { IngestSummary } from './summary.js';
import { LineWriter } from '../rows/lineWriter.js';

export interface Assignment extends Pick<Reading, 'request' | 'limits' | 'now'> {
  rules: SourceRules;
  /** How many threads the file may have. The first decides, and asks for the others. */
  threads: number;
  share?: Share;
}

export type Message =
  | { batch: Uint8Array }
  | { shares: number }
  | { progress: number }
  | { warning: string }
  | { summary: IngestSummary }
  | { error: { code: ErrorCode; message: string } };

/** Less is not worth starting a thread for. */
const SHARE_BYTES = 4 * 2 ** 20;
/** Each holds about 80 MB, and more would only wait for the store. */
const MAX_THREADS = 4;
const MESSAGE_BYTES = 2 ** 20;
/** How far this thread may run ahead of the store, which answers each batch that it has taken. */
const BATCHES_AHEAD = 4;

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

// One for all the batches: the memory of many would stay with the process, and add to the store's.
const writer = new LineWriter(1000);
let [buffer, size, sent] = [new Uint8Array(0), 0, 0];

async function flush(): Promise<void> {
  if (size === 0) return;
  send({ batch: buffer.subarray(0, size) }, [buffer.buffer]);
  size = 0;
  if (++sent > BATCHES_AHEAD) await taken.next();
}

try {
  let next = await reading.next();
  for (; !next.done; next = await reading.next()) {
    const lines = encodeItems(next.value, writer);
    if (size + lines.length > buffer.length) {
      await flush();
      buffer = new Uint8Array(Math.max(MESSAGE_BYTES, lines.length));
    }
    buffer.set(lines, size);
    size += lines.length;
  }
  await flush();
  send({ summary: next.value });
} catch (error) {
  if (!(error instanceof SwathError)) throw error;
  send({ error: { code: error.code, message: error.message } });
}
