/** Feature vectors, row after row. Every value is finite. */
export interface Matrix {
  values: Float32Array;
  rows: number;
  features: number;
}

/** Training data with each value replaced by its rank, so that a node sorts its rows without comparing them. */
export interface Samples {
  rows: number;
  features: number;
  classes: number;
  labels: Uint16Array;
  /** Feature after feature. */
  ranks: Uint16Array;
  /** For each feature, the least and the greatest value of each rank. */
  least: Float32Array[];
  greatest: Float32Array[];
}

/** Splits are exact up to this many distinct values of a feature. Past it, neighbouring values share a rank. */
export const RANKS = 32 ** 3;

/** Memory that every thread reads without a copy. */
export function shared<T>(
  Type: { new (buffer: SharedArrayBuffer): T; BYTES_PER_ELEMENT: number },
  length: number,
): T {
  return new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));
}

function lastAtMost(sorted: Float32Array, value: number): number {
  let low = 0;
  for (let span = sorted.length; span > 1; span -= span >> 1) {
    if (sorted[low + (span >> 1)] <= value) low += span >> 1;
  }
  return low;
}

export function rankSamples(
  { values, rows, features }: Matrix,
  labels: Uint16Array,
  classes: number,
): Samples {
  const ranks = shared(Uint16Array, rows * features);
  const samples: Samples = { rows, features, classes, labels, ranks, least: [], greatest: [] };
  const column = new Float32Array(rows);
  for (let feature = 0; feature < features; feature++) {
    for (let row = 0; row < rows; row++) column[row] = values[row * features + feature];
    const distinct = column.toSorted().filter((value, i, sorted) => i === 0 || value !== sorted[i - 1]);
    const count = Math.min(distinct.length, RANKS);
    const [least, greatest] = [shared(Float32Array, count), shared(Float32Array, count)];
    for (let rank = 0; rank < count; rank++) {
      least[rank] = distinct[Math.floor((rank * distinct.length) / count)];
      greatest[rank] = distinct[Math.floor(((rank + 1) * distinct.length) / count) - 1];
    }
    for (let row = 0; row < rows; row++) ranks[feature * rows + row] = lastAtMost(least, column[row]);
    samples.least.push(least);
    samples.greatest.push(greatest);
  }
  return samples;
}
