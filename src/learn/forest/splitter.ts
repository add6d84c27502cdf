import { RANKS, type Samples } from './samples.js';

const lowestBit = (word: number): number => 31 - Math.clz32(word & -word);

/**
 * Finds the split of least Gini impurity, in time linear in a node's rows. The rows are chained by rank, and the
 * ranks in use are marked in a three-level bitmap, which gives them back in order however few they are.
 */
export class Splitter {
  /** Of the best split so far: over both sides, the sum of squared class weights divided by the side's weight. */
  score = 0;
  feature = -1;
  /** The last rank on the left, and the first on the right. */
  leftRank = 0;
  rightRank = 0;

  private readonly firstRow = new Int32Array(RANKS).fill(-1);
  private readonly nextRow: Int32Array;
  private readonly rankBits = new Int32Array(RANKS / 32);
  private readonly wordBits = new Int32Array(32);
  private readonly left: Float64Array;

  /** `weights` says how often the bootstrap drew each row. */
  constructor(
    private readonly samples: Samples,
    private readonly weights: Int32Array,
  ) {
    this.nextRow = new Int32Array(samples.rows);
    this.left = new Float64Array(samples.classes);
  }

  /** Keeps this feature's best split if it beats `score`. False where the rows all have one value of it. */
  consider(feature: number, rows: Int32Array, start: number, end: number, node: Tally): boolean {
    const { firstRow, nextRow, rankBits, wordBits, left, weights } = this;
    const { ranks, labels } = this.samples;
    const column = feature * this.samples.rows;
    let groups = 0;
    for (let i = start; i < end; i++) {
      const row = rows[i];
      const rank = ranks[column + row];
      nextRow[row] = firstRow[rank];
      firstRow[rank] = row;
      rankBits[rank >> 5] |= 1 << rank;
      wordBits[rank >> 10] |= 1 << (rank >> 5);
      groups |= 1 << (rank >> 10);
    }

    for (let label = 0; label < left.length; label++) left[label] = 0;
    const totals = node.classWeights;
    let leftWeight = 0;
    let leftSquares = 0;
    let rightSquares = node.squares;
    let previous = -1;
    let varies = false;
    for (; groups !== 0; groups &= groups - 1) {
      const group = lowestBit(groups);
      for (let words = wordBits[group]; words !== 0; words &= words - 1) {
        const word = (group << 5) | lowestBit(words);
        for (let bits = rankBits[word]; bits !== 0; bits &= bits - 1) {
          const rank = (word << 5) | lowestBit(bits);
          if (previous >= 0) {
            varies = true;
            const rightWeight = node.weight - leftWeight;
            // Compared without dividing, since few candidates win.
            const scaled = leftSquares * rightWeight + rightSquares * leftWeight;
            if (scaled > this.score * leftWeight * rightWeight) {
              this.score = scaled / (leftWeight * rightWeight);
              this.feature = feature;
              this.leftRank = previous;
              this.rightRank = rank;
            }
          }
          for (let row = firstRow[rank]; row >= 0; row = nextRow[row]) {
            const label = labels[row];
            const weight = weights[row];
            leftSquares += weight * (2 * left[label] + weight);
            rightSquares -= weight * (2 * (totals[label] - left[label]) - weight);
            left[label] += weight;
            leftWeight += weight;
          }
          firstRow[rank] = -1;
          previous = rank;
        }
        rankBits[word] = 0;
      }
      wordBits[group] = 0;
    }
    return varies;
  }
}

/** The weight of a node's rows, by class and in all, and the sum of the squares of the former. */
export class Tally {
  readonly classWeights: Float64Array;
  weight = 0;
  squares = 0;

  constructor(
    private readonly samples: Samples,
    private readonly weights: Int32Array,
  ) {
    this.classWeights = new Float64Array(samples.classes);
  }

  count(rows: Int32Array, start: number, end: number): void {
    const { classWeights, weights } = this;
    const { labels } = this.samples;
    for (let label = 0; label < classWeights.length; label++) classWeights[label] = 0;
    for (let i = start; i < end; i++) classWeights[labels[rows[i]]] += weights[rows[i]];
    this.weight = this.squares = 0;
    for (let label = 0; label < classWeights.length; label++) {
      this.weight += classWeights[label];
      this.squares += classWeights[label] * classWeights[label];
    }
  }
}
