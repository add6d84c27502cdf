import { percentileOfSorted } from '../statistics/values.js';

export const HISTOGRAM_MODES = ['EQUALIZE', 'MINMAX', 'MATCH', 'IGNORE'] as const;

export interface ToneOptions {
  histogram?: (typeof HISTOGRAM_MODES)[number];
  stretch?: number[];
  range?: number[];
}

/** From a band's values to brightness: straight lines through points in rising order, level beyond the ends. 0 is black and 1 white. */
export interface Curve {
  values: number[];
  levels: number[];
}

const DEFAULT_STRETCH = [2, 98];
const QUANTILES = 1024;

function line(low: number, high: number): Curve {
  // A band of one value has no contrast to stretch, and is mid-grey.
  const room = low === high ? Math.max(Math.abs(low) * 1e-6, 1e-30) : 0;
  return Number.isNaN(low + high) ? line(0, 1) : { values: [low - room, high + room], levels: [0, 1] };
}

export function levelAt({ values, levels }: Curve, value: number): number {
  let [below, above] = [0, values.length - 1];
  if (!(value > values[below])) return levels[below];
  if (value >= values[above]) return levels[above];
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (values[middle] <= value) below = middle;
    else above = middle;
  }
  return (
    levels[below] +
    ((levels[above] - levels[below]) * (value - values[below])) / (values[above] - values[below])
  );
}

/** Takes each value to `levelOf` the share of pixels that are no brighter. */
function byRank(sorted: Float64Array, levelOf: (percent: number) => number): Curve {
  const points = new Map<number, number>();
  for (let step = 0; step <= QUANTILES; step++)
    points.set(percentileOfSorted(sorted, (100 * step) / QUANTILES), levelOf((100 * step) / QUANTILES));
  return points.size < 2
    ? line(sorted[0], sorted[0])
    : { values: [...points.keys()], levels: [...points.values()] };
}

/** The curve where it does not depend on the pixels. `top` is white under IGNORE: 255, or 1 for floats. */
export function fixedCurve({ histogram, stretch, range }: ToneOptions, top: number): Curve | undefined {
  if (range) return line(range[0], range[1]);
  return histogram === 'IGNORE' && !stretch ? line(0, top) : undefined;
}

/** `sorted` is the band's valid values, and `reference` the brightness, from 0 to 1, of the image to match. */
export function fittedCurve(
  { histogram, stretch }: ToneOptions,
  sorted: Float64Array,
  reference?: Float64Array,
): Curve {
  const cuts = (percents: number[]): number[] =>
    percents.map((percent) => percentileOfSorted(sorted, percent));
  if (sorted.length === 0 || (histogram !== 'EQUALIZE' && histogram !== 'MATCH')) {
    const [low, high] = cuts(stretch ?? (histogram === 'MINMAX' ? [0, 100] : DEFAULT_STRETCH));
    return line(low, high);
  }
  const curve = byRank(sorted, (percent) =>
    reference ? percentileOfSorted(reference, percent) : percent / 100,
  );
  if (!stretch) return curve;
  const [low, high] = cuts(stretch).map((value) => levelAt(curve, value));
  return high > low
    ? { values: curve.values, levels: curve.levels.map((level) => (level - low) / (high - low)) }
    : curve;
}
