import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import {
  forestBytes,
  likeliest,
  packForest,
  probabilities,
  readForest,
} from '../../src/learn/forest/forest.js';
import { Grower } from '../../src/learn/forest/grow.js';
import { ForestPool } from '../../src/learn/forest/pool.js';
import { rankSamples, RANKS } from '../../src/learn/forest/samples.js';

const matrixOf = (rows: number[][]) => ({
  values: Float32Array.from(rows.flat()),
  rows: rows.length,
  features: rows[0].length,
});

function growOne(rows: number[][], labels: number[], classes: number) {
  const grower = new Grower(rankSamples(matrixOf(rows), Uint16Array.from(labels), classes));
  const { words } = grower.grow(seededRandom(1));
  return { words, weights: grower.weights, forest: packForest([words], classes) };
}

const labelled = (features: number) =>
  fc.array(
    fc.tuple(
      fc.array(fc.integer({ min: -9, max: 9 }), { minLength: features, maxLength: features }),
      fc.nat(2),
    ),
    { minLength: 2, maxLength: 60, size: 'max' },
  );

test('a tree gives each row that it drew the class shares of the rows equal to it', () => {
  fc.assert(
    fc.property(labelled(2), (data) => {
      const rows = data.map(([row]) => row);
      const { weights, forest } = growOne(
        rows,
        data.map(([, label]) => label),
        3,
      );
      const shares = probabilities(forest, matrixOf(rows));
      data.forEach(([row, label], i) => {
        if (weights[i] === 0) return;
        const equal = [...data.keys()].filter((j) => String(rows[j]) === String(row));
        const weigh = (some: number[]) => some.reduce((sum, j) => sum + weights[j], 0);
        expect(shares[i * 3 + label]).toBeCloseTo(
          weigh(equal.filter((j) => data[j][1] === label)) / weigh(equal),
          6,
        );
      });
    }),
  );
});

test('the first split has the least Gini impurity of all, found by trying each', () => {
  fc.assert(
    fc.property(labelled(1), (data) => {
      const { words, weights } = growOne(
        data.map(([row]) => row),
        data.map(([, label]) => label),
        3,
      );
      fc.pre(words[0] === 0);
      const impurity = (threshold: number) =>
        [true, false].reduce((sum, side) => {
          const counts = [0, 0, 0];
          data.forEach(([[x], label], i) => (counts[label] += x <= threshold === side ? weights[i] : 0));
          const total = counts[0] + counts[1] + counts[2];
          return sum + (total && total * (1 - counts.reduce((all, count) => all + (count / total) ** 2, 0)));
        }, 0);
      const least = Math.min(...data.map(([[x]]) => impurity(x)));
      expect(impurity(new Float32Array(words.buffer)[1])).toBeCloseTo(least, 9);
    }),
  );
});

test('a feature with more distinct values than there are ranks still splits where the classes do', () => {
  const rows = Array.from({ length: RANKS * 2 }, (_, i) => [i]);
  const { forest } = growOne(
    rows,
    rows.map(([i]) => Number(i >= 50_000)),
    2,
  );
  expect([...probabilities(forest, matrixOf([[49_980], [50_020]]))]).toEqual([1, 0, 0, 1]);
});

const pools = [new ForestPool(1), new ForestPool(3)];
afterAll(() => Promise.all(pools.map((pool) => pool.close())));

/** The class is the exclusive or of the first two features' signs; the third is noise. */
function crossed(seed: number, noise = 0) {
  const random = seededRandom(seed);
  const rows = Array.from({ length: 1000 }, () => [random() - 0.5, random() - 0.5, random()]);
  const labels = Uint16Array.from(rows, ([x, y]) => Number(x * y > 0 !== random() < noise));
  return { matrix: matrixOf(rows), labels, classes: 2, trees: 30, seed: 7 };
}
const train = (pool: ForestPool, training: ReturnType<typeof crossed>) =>
  pool.train(training, new AbortController().signal, () => {});

test('a seed gives the same forest on any number of threads, and another seed does not', async () => {
  const [one, three] = await Promise.all(pools.map((pool) => train(pool, crossed(1))));
  expect(three).toEqual(one);
  expect((await train(pools[0], { ...crossed(1), seed: 8 })).forest).not.toEqual(one.forest);
});

test('a stored forest classifies new rows, and finds the features that matter', async () => {
  const { forest, importances } = await train(pools[0], crossed(1));
  const { matrix, labels } = crossed(2);
  const shares = probabilities(readForest(forestBytes(forest)), matrix);
  expect(labels.filter((label, row) => likeliest(shares, row, 2) === label).length).toBeGreaterThan(950);
  expect(importances[2]).toBeLessThan(Math.min(importances[0], importances[1]) / 2);
  expect(importances[0] + importances[1] + importances[2]).toBeCloseTo(1, 9);
});

test('out-of-bag accuracy is no better than chance where the labels are random', async () => {
  const { outOfBagAccuracy } = await train(pools[0], crossed(1, 0.5));
  expect(Math.abs(outOfBagAccuracy! - 0.5)).toBeLessThan(0.06);
});

test('a forest of a later format is refused', () => {
  const forest = packForest([], 2);
  forest[1] = 2;
  expect(() => readForest(forestBytes(forest))).toThrow(/format 2.*Upgrade/);
});
