/**
 * A decision tree in preorder, as triples of 32-bit words: an integer, a float and an integer.
 *
 * - A split is (feature, threshold, where its right child begins). Its left child follows it, and takes the values
 *   up to the threshold.
 * - A leaf has, for each class in it, (-1 - class, the class's share, 1 if another class follows).
 */
export interface Tree {
  words: Int32Array;
  /** The same memory, for the middle word of each triple. */
  floats: Float32Array;
}

export const TRIPLE = 3;

export function treeOver(words: Int32Array): Tree {
  return { words, floats: new Float32Array(words.buffer, words.byteOffset, words.length) };
}

/** Adds the class shares of the leaf that a row reaches to `votes`. `row` and `into` are offsets. */
export function vote(
  { words, floats }: Tree,
  values: Float32Array,
  row: number,
  votes: Float64Array,
  into: number,
): void {
  let at = 0;
  while (words[at] >= 0) at = values[row + words[at]] <= floats[at + 1] ? at + TRIPLE : words[at + 2];
  for (let more = 1; more; at += TRIPLE) {
    votes[into - 1 - words[at]] += floats[at + 1];
    more = words[at + 2];
  }
}
