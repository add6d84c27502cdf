import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SwathError } from '../../src/base/errors.js';
import { IDENTITY, whole } from '../../src/geo/grid.js';
import { blockLayer } from '../../src/raster/export/blockTiff.js';
import { computed } from '../../src/raster/formula/evaluate.js';
import { parseFormula } from '../../src/raster/formula/parse.js';

const SAMPLES = [Float64Array.of(-3, 0, 0.5, 7), Float64Array.of(2, 2, -1, 0)];
const grid = { width: 4, height: 1, transform: IDENTITY, crs: null };
const source = blockLayer(
  { grid, dataType: 'FLOAT64', bands: [{ name: 'a' }, { name: 'b' }] },
  { ...grid, bands: SAMPLES, masks: [null, null] },
).at(1);
const parse = (text: string) => parseFormula(text, (name) => Number(name === 'b'));

async function evaluate(...chain: string[]) {
  const raster = chain.reduce((input, text) => computed(input, [parse(text), parse('b')], 'FLOAT32'), source);
  const { bands, masks } = await raster.read(whole(grid), [0]);
  return [...bands[0]].map((value, index) => (masks[0]?.[index] === 0 ? null : value + 0));
}

test.each([
  ['1 + 2 * 3', 7],
  ['10 - 4 - 3', 3],
  ['-2 ^ 2', -4],
  ['2 ** 3 ** 2', 512],
  ['2 ^ -1', 0.5],
  ['-7 % 3', 2],
  ['1 < 2 and not 3 < 2 or 0', 1],
  ['max(1, 5, 3) + clip(9, 0, 2)', 7],
  ['1.5e1 + .5', 15.5],
  ['where(1, 2, 1 / 0)', 2],
  ['sqrt(-1) > 0', null],
])('%s is %s, as in Python', async (text, expected) => {
  expect((await evaluate(text))[0]).toBe(expected);
});

type Formula = { text: string; at(pixel: number): number };
const OPERATIONS = {
  '+': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b,
  '/': (a: number, b: number) => a / b,
};
const { formula } = fc.letrec<{ formula: Formula }>((tie) => ({
  formula: fc.oneof(
    { maxDepth: 5 },
    fc.constantFrom(0, 1).map((band) => ({ text: 'ab'[band], at: (pixel: number) => SAMPLES[band][pixel] })),
    fc.nat(9).map((value) => ({ text: String(value), at: () => value })),
    fc
      .tuple(tie('formula'), fc.constantFrom(...Object.entries(OPERATIONS)), tie('formula'))
      .map(([left, [sign, apply], right]) => ({
        text: `(${left.text} ${sign} ${right.text})`,
        at: (pixel: number) => apply(left.at(pixel), right.at(pixel)),
      })),
  ),
}));

test('any formula gives what plain arithmetic gives, and two in one pass what they give in two', async () => {
  await fc.assert(
    fc.asyncProperty(formula, async ({ text, at }) => {
      const stored = (value: number) => (Number.isFinite(Math.fround(value)) ? Math.fround(value) + 0 : null);
      const expected = [0, 1, 2, 3].map((pixel) => stored(at(pixel)));
      expect(await evaluate(text)).toEqual(expected);
      expect(await evaluate(text, '1 / (a + 3)')).toEqual(
        expected.map((value) => (value === null ? null : stored(1 / (value + 3)))),
      );
    }),
  );
});

test('any text gives a formula or a coded error', () => {
  const pieces = fc.array(
    fc.constantFrom(
      ...'a b ( ) , + - * / ^ < == . 1 1e 0.5 where min not and constructor __proto__ é'.split(' '),
      ' ',
    ),
    { maxLength: 30 },
  );
  fc.assert(
    fc.property(
      fc.oneof(
        fc.string(),
        pieces.map((all) => all.join('')),
      ),
      (text) => {
        try {
          expect(parse(text).kind).toBeDefined();
        } catch (error) {
          expect(error).toBeInstanceOf(SwathError);
        }
      },
    ),
    { numRuns: 3000 },
  );
  for (const text of ['('.repeat(1999), '-'.repeat(1999), 'a+'.repeat(2000)])
    expect(() => parse(text)).toThrow(/at most/);
});
