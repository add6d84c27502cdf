import type { Samples } from './samples.js';
import { Splitter, Tally } from './splitter.js';
import { treeOver, TRIPLE } from './tree.js';

export interface GrownTree {
  words: Int32Array;
  /** Each feature's share of the impurity that the tree removes. */
  importances: Float64Array;
}

/** Moves the rows up to `rank` to the front, and gives where the others begin. */
function partition(ranks: Uint16Array, rank: number, rows: Int32Array, start: number, end: number): number {
  let middle = start;
  for (let i = start; i < end; i++) {
    const row = rows[i];
    rows[i] = rows[middle];
    rows[middle] = row;
    // The sign bit in place of a branch, which would be mispredicted half the time.
    middle += (ranks[row] - rank - 1) >>> 31;
  }
  return middle;
}

function threshold(samples: Samples, { feature, leftRank, rightRank }: Splitter): number {
  const [below, above] = [samples.greatest[feature][leftRank], samples.least[feature][rightRank]];
  const middle = Math.fround((below + above) / 2);
  return middle < above ? middle : below;
}

/** Grows trees as Breiman does: each on a bootstrap sample, in full, trying √features at each split. */
export class Grower {
  /** How often the last tree's bootstrap drew each row. */
  readonly weights: Int32Array;
  private readonly splitter: Splitter;
  private readonly node: Tally;
  private readonly scratch: Int32Array;

  constructor(private readonly samples: Samples) {
    this.weights = new Int32Array(samples.rows);
    this.splitter = new Splitter(samples, this.weights);
    this.node = new Tally(samples, this.weights);
    this.scratch = new Int32Array(2 * samples.rows * TRIPLE);
  }

  grow(random: () => number): GrownTree {
    const { samples, splitter, node } = this;
    const rows = this.bootstrap(random);
    const features = Int32Array.from({ length: samples.features }, (_, feature) => feature);
    const ranks = Array.from(features, (i) =>
      samples.ranks.subarray(i * samples.rows, (i + 1) * samples.rows),
    );
    const importances = new Float64Array(samples.features);
    const { words, floats } = treeOver(this.scratch);
    let at = 0;

    // Right children still to grow, as their rows' start and end and the word that must point at them.
    const pending: number[] = [];
    for (let start = 0, end = rows.length; ;) {
      node.count(rows, start, end);
      if (this.findSplit(rows, start, end, features, random)) {
        const middle = partition(ranks[splitter.feature], splitter.leftRank, rows, start, end);
        importances[splitter.feature] += splitter.score - node.squares / node.weight;
        words[at] = splitter.feature;
        floats[at + 1] = threshold(samples, splitter);
        pending.push(middle, end, at + 2);
        at += TRIPLE;
        end = middle;
        continue;
      }
      for (let label = 0; label < samples.classes; label++) {
        if (node.classWeights[label] === 0) continue;
        words[at] = -1 - label;
        floats[at + 1] = node.classWeights[label] / node.weight;
        words[at + 2] = 1;
        at += TRIPLE;
      }
      words[at - 1] = 0;
      if (pending.length === 0) break;
      words[pending.pop()!] = at;
      end = pending.pop()!;
      start = pending.pop()!;
    }
    const total = importances.reduce((sum, one) => sum + one, 0) || 1;
    return { words: words.slice(0, at), importances: importances.map((one) => one / total) };
  }

  /** Sets `weights`, and gives the rows that were drawn. */
  private bootstrap(random: () => number): Int32Array {
    const { weights } = this;
    weights.fill(0);
    for (let draw = 0; draw < weights.length; draw++) weights[Math.floor(random() * weights.length)]++;
    const rows = new Int32Array(weights.length);
    let count = 0;
    for (let row = 0; row < weights.length; row++) if (weights[row] > 0) rows[count++] = row;
    return rows.subarray(0, count);
  }

  /** False at a leaf: the node has one class, or no feature tells its rows apart. */
  private findSplit(
    rows: Int32Array,
    start: number,
    end: number,
    features: Int32Array,
    random: () => number,
  ): boolean {
    const { splitter, node } = this;
    if (node.squares === node.weight * node.weight) return false;
    splitter.score = 0;
    splitter.feature = -1;
    // A feature that is constant in this node does not use up a try.
    for (let i = 0, tries = Math.floor(Math.sqrt(features.length)); i < features.length && tries > 0; i++) {
      const drawn = i + Math.floor(random() * (features.length - i));
      const feature = features[drawn];
      features[drawn] = features[i];
      features[i] = feature;
      if (splitter.consider(feature, rows, start, end, node)) tries--;
    }
    return splitter.feature >= 0;
  }
}
