import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { batched, type BatchFormat, type BatchWriter } from '../../src/store/batches/batch.js';
import { batchWriter } from '../../src/store/batches/writer.js';
import { textCell } from '../../src/store/items/cells.js';
import { COLUMNS } from '../../src/store/items/columns.js';
import { scratch } from '../support/files.js';

type Value = null | number | bigint | string | { cell: string };

const anyText = fc.oneof(
  fc.string(),
  fc.string({ unit: 'grapheme' }),
  fc.string({ unit: 'binary-ascii', maxLength: 300, size: 'max' }),
);
const VALUES = {
  BIGINT: fc.oneof(fc.maxSafeInteger(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)),
  'DOUBLE PRECISION': fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
  TEXT: fc.oneof(
    anyText.map((text) => text.replace(/[\t\n]/g, ' ')),
    anyText.map((cell) => ({ cell })),
    fc.constantFrom('same', { cell: 'same' }),
  ),
};

/** Each row comes some times over, since a text that repeats is written another way. */
const tables = fc
  .array(
    fc.tuple(
      fc.tuple(...COLUMNS.map(({ type }) => fc.option<Value>(VALUES[type]))),
      fc.constantFrom(1, 1, 2, 70),
    ),
    { minLength: 1, maxLength: 6 },
  )
  .map((runs) => runs.flatMap(([row, times]) => Array<Value[]>(times).fill(row)));

function write(row: Value[], writer: BatchWriter) {
  row.forEach((value, column) => {
    if (value === null) writer.skip(1);
    else if (typeof value === 'object') writer.cell(value.cell);
    else if (typeof value === 'string') writer.text(value);
    else if (COLUMNS[column].type === 'BIGINT') writer.integer(value);
    else writer.number(value as number);
  });
}

function spelled(value: Value | undefined) {
  return typeof value === 'object' && value !== null ? textCell([value.cell]) : String(value ?? '');
}

const duckDb = await (await DuckDBInstance.create()).connect();
const file = join(scratch(), 'batch');

const READERS: Record<BatchFormat, (batch: Uint8Array) => Promise<string[][]>> = {
  async parquet(batch) {
    writeFileSync(file, batch);
    const rows = (await duckDb.runAndReadAll('FROM read_parquet($1)', [file])).getRows() as Value[][];
    expect(rows.flat()).not.toContain('');
    return rows.map((row) => row.map(spelled));
  },
  lines: async (batch) =>
    Buffer.from(batch)
      .toString()
      .split('\n')
      .slice(0, -1)
      .map((line) => line.split('\t')),
};

test.each(['parquet', 'lines'] as const)(
  'every value of a batch in %s reads back as it was written',
  async (format) => {
    await duckDb.run('SET enable_external_file_cache = false');
    const writer = batchWriter(format);
    await fc.assert(
      fc.asyncProperty(tables, async (rows) => {
        const found = [];
        for await (const batch of batched([rows], writer, write))
          found.push(...(await READERS[format](batch)));
        expect(found).toEqual(rows.map((row) => row.map(spelled)));
      }),
      { numRuns: 60 },
    );
  },
);

test('a long list is cut into batches of a few megabytes', async () => {
  const rows = Array.from({ length: 100 }, (_, n) =>
    COLUMNS.map(({ name }) => (name === 'document' ? String(n).padEnd(100_000) : null)),
  );
  const batches = [];
  for await (const batch of batched([rows], batchWriter('parquet'), write))
    batches.push(await READERS.parquet(batch));
  expect(batches.map(({ length }) => length)).toEqual([42, 42, 16]);
  expect(batches.flat().map((row) => Number(row.at(-1)))).toEqual(rows.map((_, n) => n));
});
