import type { Batches } from './table.js';

/** Every line of a batch starts with this column, which the load fills in. */
export const BLANK_LINE_NUMBER = '0000000000';

const [NEWLINE, ZERO] = Buffer.from('\n0');

export interface LineTally {
  lines: number;
  /** Bytes. */
  longest: number;
}

/** Numbers the lines in place, from 1: read in parallel, they have no other order. */
export async function* numbered(
  batches: Batches,
  tally: LineTally,
  signal?: AbortSignal,
): AsyncIterable<Buffer> {
  for await (const batch of batches) {
    signal?.throwIfAborted();
    const bytes = Buffer.from(batch.buffer, batch.byteOffset, batch.length);
    for (let start = 0, end; (end = bytes.indexOf(NEWLINE, start) + 1) > 0; start = end) {
      let rest = ++tally.lines;
      for (let at = start + BLANK_LINE_NUMBER.length - 1; at >= start; at--, rest = Math.floor(rest / 10)) {
        bytes[at] = ZERO + (rest % 10);
      }
      tally.longest = Math.max(tally.longest, end - start);
    }
    yield bytes;
  }
}
