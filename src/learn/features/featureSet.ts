import type { Band } from '../../raster/description.js';

/** Turns the pixels of a polygon into the numbers that a classifier sees. It runs in the pixel threads. */
export interface FeatureSet {
  name: string;
  /** Of the plug-in that it comes from. */
  file?: string;
  /** One for each number. Throws for an image that it does not suit. */
  names: (bands: Band[]) => string[];
  /** `pixels` has an array for each band, all of one length, which is not 0. What is not finite counts as 0. */
  compute: (pixels: Float64Array[], bands: Band[]) => ArrayLike<number>;
}

/** `(a - b) / (a + b)` for each pixel where that is a number. */
export function normalizedDifferences(a: Float64Array, b: Float64Array): Float64Array {
  return a.map((value, i) => (value - b[i]) / (value + b[i])).filter(Number.isFinite);
}
