import { area, piecesOf, square, whole } from '../../geo/grid.js';
import { bothMasks, type Block, type Mask } from '../block.js';
import type { Samples } from '../dataType.js';
import { readInPieces, type Layer } from '../raster.js';
import { levelOf } from '../warp/reduce.js';

/** An image of up to so many pixels is surveyed whole; a larger one, at a level with a quarter as many or more. */
const SURVEY_PIXELS = 2 ** 22;

export interface Summary {
  count: number;
  min: number;
  max: number;
  mean: number;
  /** The sum of squared distances from the mean. */
  squares: number;
}

export interface Histogram {
  edges: number[];
  counts: number[];
}

export function validValues(samples: Samples, mask: Mask): Float64Array {
  const values = new Float64Array(samples);
  if (!mask) return values;
  let count = 0;
  for (let i = 0; i < values.length; i++) if (mask[i] === 1) values[count++] = values[i];
  return values.subarray(0, count);
}

/** Each band's valid values, among the pixels that `inside` marks. */
export function valuesOf({ bands, masks }: Block, inside: Mask = null): Float64Array[] {
  return bands.map((samples, index) => validValues(samples, bothMasks(masks[index], inside)));
}

export function surveyScale({ description }: Pick<Layer, 'description'>): number {
  const pixels = area(description.grid);
  return pixels <= SURVEY_PIXELS ? 1 : Math.max(2, Math.sqrt((4 * pixels) / SURVEY_PIXELS));
}

/** The sorted valid values of some bands over the whole image, or over a coarser level of a large one. */
export async function survey(layer: Layer, bands: number[]): Promise<Float64Array[]> {
  const raster = levelOf(layer, surveyScale(layer));
  const window = whole(raster.grid);
  return valuesOf(await readInPieces(raster, window, piecesOf(window, square(1024)), bands)).map((values) =>
    values.sort(),
  );
}

export function summarize(values: Float64Array): Summary {
  let [min, max, sum, squares] = [Infinity, -Infinity, 0, 0];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
    sum += values[i];
  }
  const mean = sum / values.length;
  for (let i = 0; i < values.length; i++) squares += (values[i] - mean) * (values[i] - mean);
  return { count: values.length, min, max, mean, squares };
}

/** By Chan's formula, which does not subtract large sums. */
export function mergeSummaries(a: Summary, b: Summary): Summary {
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
  const [count, gap] = [a.count + b.count, b.mean - a.mean];
  return {
    count,
    min: Math.min(a.min, b.min),
    max: Math.max(a.max, b.max),
    mean: a.mean + (gap * b.count) / count,
    squares: a.squares + b.squares + (gap * gap * a.count * b.count) / count,
  };
}

/** The two ranks, from 0, that a percentile lies between. */
export function ranksOf(percent: number, count: number): [number, number] {
  const position = (percent / 100) * (count - 1);
  return [Math.floor(position), Math.ceil(position)];
}

/** Interpolated as NumPy's is. `valueAt` gives the value of a rank. */
export function percentile(percent: number, count: number, valueAt: (rank: number) => number): number {
  const [below, above] = ranksOf(percent, count);
  return count === 0
    ? NaN
    : valueAt(below) + (valueAt(above) - valueAt(below)) * ((percent / 100) * (count - 1) - below);
}

export function percentileOfSorted(sorted: Float64Array, percent: number): number {
  return percentile(percent, sorted.length, (rank) => sorted[rank]);
}

/** NumPy's: equal bins from `min` to `max`, of which only the last holds its upper edge. */
export function histogramOf(
  values: Float64Array,
  bins: number,
  { min, max }: Pick<Summary, 'min' | 'max'>,
): Histogram {
  const [low, high] = min === max ? [min - 0.5, max + 0.5] : [min, max];
  const edges = Array.from({ length: bins + 1 }, (_, index) =>
    index === bins ? high : low + index * ((high - low) / bins),
  );
  const counts = new Array<number>(bins).fill(0);
  for (const value of values) {
    const bin = Math.min(bins - 1, Math.floor(((value - low) / (high - low)) * bins));
    counts[value < edges[bin] ? bin - 1 : value >= edges[bin + 1] && bin < bins - 1 ? bin + 1 : bin]++;
  }
  return { edges, counts };
}
