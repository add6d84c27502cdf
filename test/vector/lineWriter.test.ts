import fc from 'fast-check';
import { test } from 'vitest';
import { textCell } from '../../src/store/items/cells.js';
import { LineWriter } from '../../src/vector/rows/lineWriter.js';

function written(write: (line: LineWriter) => void) {
  const line = new LineWriter(0);
  write(line);
  return Buffer.from(line.take()).toString().slice(0, -1);
}

test('every number reads back as the same double', () => {
  const scaled = fc.tuple(fc.maxSafeInteger(), fc.nat(60)).map(([digits, power]) => digits / 2 ** power);
  const number = fc.oneof(
    scaled,
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.double({ noNaN: true, min: 1.9, max: 4.1 }),
  );
  fc.assert(
    fc.property(number, (value) => Number(written((line) => line.number(value))) === value),
    { numRuns: 30_000 },
  );
});

test('the quick way to a cell gives the bytes of the plain one', () => {
  const text = fc.oneof(
    fc.string(),
    fc.string({ unit: 'binary' }),
    fc.string({ unit: 'binary-ascii', maxLength: 300, size: 'max' }),
  );
  fc.assert(
    fc.property(text, (value) => written((line) => line.cell(value)) === textCell([value])),
    { numRuns: 2000 },
  );
});
