import { seededRandom } from '../../base/random.js';
import { probabilities, type Forest } from './forest.js';
import { Grower, type GrownTree } from './grow.js';
import { rankSamples, type Matrix, type Samples } from './samples.js';
import { treeOver, vote } from './tree.js';

/** Votes are summed as integers, whose sum does not depend on which thread comes first. */
const VOTE_UNIT = 2 ** 16;

export function rank(task: { matrix: Matrix; labels: Uint16Array; classes: number }): Samples {
  return rankSamples(task.matrix, task.labels, task.classes);
}

/** Grows a tree for each seed, and adds its votes on the rows that it has not seen to `outOfBag`. */
export function grow(task: {
  matrix: Matrix;
  samples: Samples;
  seeds: number[];
  outOfBag: Int32Array;
}): GrownTree[] {
  const { matrix, samples, seeds, outOfBag } = task;
  const grower = new Grower(samples);
  const votes = new Float64Array(outOfBag.length);
  const trees = seeds.map((seed) => {
    const grown = grower.grow(seededRandom(seed));
    const tree = treeOver(grown.words);
    for (let row = 0; row < samples.rows; row++) {
      if (grower.weights[row] === 0)
        vote(tree, matrix.values, row * matrix.features, votes, row * samples.classes);
    }
    return grown;
  });
  for (let i = 0; i < votes.length; i++)
    if (votes[i] > 0) Atomics.add(outOfBag, i, Math.round(votes[i] * VOTE_UNIT));
  return trees;
}

export function predict(task: { forest: Forest; matrix: Matrix }): Float64Array {
  return probabilities(task.forest, task.matrix);
}
