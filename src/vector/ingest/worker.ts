import { on } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { SwathError, type ErrorCode } from '../../base/errors.js';
import type { SourceRules } from '../../blob/rules.js';
import { Sources } from '../../blob/sources.js';
import { encodeItems } from '../rows/encode.js';
import type { ReadLimits } from './file.js';
import { readItems, type IngestRequest, type IngestSummary } from './read.js';

export interface Assignment {
  request: IngestRequest;
  rules: SourceRules;
  limits: ReadLimits;
}

export type Message =
  | { batch: Uint8Array }
  | { progress: number }
  | { warning: string }
  | { summary: IngestSummary }
  | { error: { code: ErrorCode; message: string } };

/** How far this thread may run ahead of the store, which answers each batch that it has taken. */
const BATCHES_AHEAD = 4;

const port = parentPort!;
const { request, rules, limits } = workerData as Assignment;
const send = (message: Message, transfer?: ArrayBuffer[]): void => port.postMessage(message, transfer);
const taken = on(port, 'message');
const warned = new Set<string>();

const reading = readItems(request, new Sources(rules), limits, {
  progress: (progress) => send({ progress }),
  warn(warning) {
    if (!warned.has(warning)) send({ warning });
    warned.add(warning);
  },
});

try {
  for (let sent = 0; ; sent++) {
    const next = await reading.next();
    if (next.done) {
      send({ summary: next.value });
      break;
    }
    const batch = encodeItems(next.value);
    send({ batch }, [batch.buffer]);
    if (sent >= BATCHES_AHEAD) await taken.next();
  }
} catch (error) {
  if (!(error instanceof SwathError)) throw error;
  send({ error: { code: error.code, message: error.message } });
}
