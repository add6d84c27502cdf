import { unsupported } from '../../base/errors.js';
import { shared, type Matrix } from './samples.js';
import { treeOver, vote } from './tree.js';

/**
 * A forest as it is stored, in little-endian 32-bit words: MAGIC, FORMAT, the numbers of classes and of trees, and
 * then each tree's length and words.
 */
export type Forest = Int32Array;

const MAGIC = 0x46525753; // "SWRF"
const FORMAT = 1;
const HEADER = 4;

export function packForest(trees: Int32Array[], classes: number): Forest {
  const forest = shared(
    Int32Array,
    trees.reduce((length, tree) => length + 1 + tree.length, HEADER),
  );
  forest.set([MAGIC, FORMAT, classes, trees.length]);
  let at = HEADER;
  for (const tree of trees) {
    forest[at] = tree.length;
    forest.set(tree, at + 1);
    at += 1 + tree.length;
  }
  return forest;
}

export function forestBytes(forest: Forest): Uint8Array {
  return new Uint8Array(forest.buffer, forest.byteOffset, forest.byteLength).slice();
}

export function readForest(bytes: Uint8Array): Forest {
  const forest = shared(Int32Array, Math.ceil(bytes.length / 4));
  new Uint8Array(forest.buffer).set(bytes);
  if (forest[0] !== MAGIC || forest[1] !== FORMAT) {
    throw unsupported(
      `This classifier has format ${forest[1]}, and this Swath reads ${FORMAT}. Upgrade Swath.`,
    );
  }
  return forest;
}

/** For each row, the probability of each class: the mean over the trees of its share of the row's leaf. */
export function probabilities(forest: Forest, { values, rows, features }: Matrix): Float64Array {
  const [, , classes, trees] = forest;
  const votes = new Float64Array(rows * classes);
  for (let at = HEADER; at < forest.length; at += 1 + forest[at]) {
    const tree = treeOver(forest.subarray(at + 1, at + 1 + forest[at]));
    for (let row = 0; row < rows; row++) vote(tree, values, row * features, votes, row * classes);
  }
  return votes.map((sum) => sum / trees);
}

/** The class with the most votes in a row; the first of them in a tie. */
export function likeliest(votes: ArrayLike<number>, row: number, classes: number): number {
  let best = 0;
  for (let label = 1; label < classes; label++) {
    if (votes[row * classes + label] > votes[row * classes + best]) best = label;
  }
  return best;
}
