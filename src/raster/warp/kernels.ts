import type { Size } from '../../geo/grid.js';
import type { Point } from '../../geo/projection.js';
import type { Mask } from '../block.js';
import type { Positions } from './positions.js';

export type Floats = Float32Array | Float64Array;

/** One band of the source window. */
export interface Plane extends Size {
  values: Floats;
  mask: Mask;
}

/** Positions within the source window, and the pixel that holds each; -1 outside the source. */
export interface Taps extends Positions {
  nearest: Int32Array;
}

/** Holding a position to the edge weighs as leaving out what is beyond it. */
function bilinearAt({ values, mask, width, height }: Plane, px: number, py: number): number {
  const x = px < 0.5 ? 0 : px - 0.5;
  const y = py < 0.5 ? 0 : py - 0.5;
  const u = x - (x | 0);
  const v = y - (y | 0);
  const a = (y | 0) * width + (x | 0);
  const b = (x | 0) + 1 < width ? a + 1 : a;
  const c = (y | 0) + 1 < height ? a + width : a;
  const d = c + b - a;
  if (!mask || (mask[a] & mask[b] & mask[c] & mask[d]) === 1) {
    const top = values[a] + (values[b] - values[a]) * u;
    return top + (values[c] + (values[d] - values[c]) * u - top) * v;
  }
  const [wa, wb, wc, wd] = [
    (1 - u) * (1 - v) * mask[a],
    u * (1 - v) * mask[b],
    (1 - u) * v * mask[c],
    u * v * mask[d],
  ];
  return (
    ((wa && wa * values[a]) + (wb && wb * values[b]) + (wc && wc * values[c]) + (wd && wd * values[d])) /
    (wa + wb + wc + wd)
  );
}

export function bilinear(plane: Plane, taps: Taps, out: Floats): void {
  const { mask } = plane;

  const { xs, ys, nearest } = taps;
  for (let i = 0; i < out.length; i++)
    if (nearest[i] >= 0 && mask?.[nearest[i]] !== 0) out[i] = bilinearAt(plane, xs[i], ys[i]);
}

/** Catmull and Rom's spline through four values, between the middle two. */
function spline(t: number, a: number, b: number, c: number, d: number): number {
  return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}

/** As in GDAL, it falls back on bilinear where any of its 16 pixels is masked or beyond the edge. */
export function cubic(plane: Plane, { xs, ys, nearest }: Taps, out: Floats): void {
  const { values, mask, width, height } = plane;
  const along = (t: number, at: number): number =>
    spline(t, values[at], values[at + 1], values[at + 2], values[at + 3]);
  for (let i = 0; i < out.length; i++) {
    if (nearest[i] < 0 || mask?.[nearest[i]] === 0) continue;
    const column = Math.floor(xs[i] - 0.5);
    const row = Math.floor(ys[i] - 0.5);
    const first = (row - 1) * width + column - 1;
    let whole = column >= 1 && row >= 1 && column + 2 < width && row + 2 < height;
    for (let k = 0; whole && mask && k < 16; k++) whole = mask[first + (k >> 2) * width + (k & 3)] === 1;
    const u = xs[i] - 0.5 - column;
    out[i] = whole
      ? spline(
          ys[i] - 0.5 - row,
          along(u, first),
          along(u, first + width),
          along(u, first + 2 * width),
          along(u, first + 3 * width),
        )
      : bilinearAt(plane, xs[i], ys[i]);
  }
}

function weightAt(distance: number, radius: 1 | 2): number {
  const t = Math.abs(distance);
  if (t >= radius) return 0;
  if (radius === 1) return 1 - t;
  return t <= 1 ? t * t * (1.5 * t - 2.5) + 1 : t * t * (2.5 - 0.5 * t) - 4 * t + 2;
}

/** Bilinear (radius 1) or cubic (2), stretched by `shrink` source pixels so that a reduced image misses none. */
export function widened(
  { values, mask, width, height }: Plane,
  { xs, ys, nearest }: Taps,
  out: Floats,
  radius: 1 | 2,
  [shrinkX, shrinkY]: Point,
): void {
  const [reachX, reachY] = [radius * shrinkX, radius * shrinkY];
  const across = new Float64Array(2 * Math.ceil(reachX) + 2);
  for (let i = 0; i < out.length; i++) {
    if (nearest[i] < 0 || mask?.[nearest[i]] === 0) continue;
    const x = xs[i] - 0.5;
    const y = ys[i] - 0.5;
    const left = Math.max(0, Math.ceil(x - reachX));
    const count = Math.min(width - 1, Math.floor(x + reachX)) - left + 1;
    for (let k = 0; k < count; k++) across[k] = weightAt((left + k - x) / shrinkX, radius);
    let sum = 0;
    let total = 0;
    for (
      let row = Math.max(0, Math.ceil(y - reachY)), last = Math.min(height - 1, y + reachY);
      row <= last;
      row++
    ) {
      let rowSum = 0;
      let rowTotal = 0;
      for (let k = 0, at = row * width + left; k < count; k++, at++) {
        if (mask && mask[at] === 0) continue;
        rowSum += across[k] * values[at];
        rowTotal += across[k];
      }
      const down = weightAt((row - y) / shrinkY, radius);
      sum += down * rowSum;
      total += down * rowTotal;
    }
    out[i] = total > 1e-6 ? sum / total : values[nearest[i]];
  }
}

/**
 * The mean of the valid pixels in the box between each output pixel's first and last corner, weighed by overlap.
 * `corners` has a row and a column more than `size`. NaN where there is none.
 */
export function average(
  { values, mask, width, height }: Plane,
  { xs, ys }: Positions,
  out: Floats,
  size: Size,
): void {
  const slack = 1e-7;
  for (let i = 0; i < out.length; i++) {
    const first = i + Math.floor(i / size.width);
    const last = first + size.width + 2;
    const left = Math.min(xs[first], xs[last]);
    const right = Math.max(xs[first], xs[last], left + 3 * slack);
    const top = Math.min(ys[first], ys[last]);
    const bottom = Math.max(ys[first], ys[last], top + 3 * slack);
    let sum = 0;
    let total = 0;
    for (let row = Math.max(0, Math.floor(top + slack)); row < Math.min(height, bottom - slack); row++) {
      const down = Math.min(bottom, row + 1) - Math.max(top, row);
      for (
        let column = Math.max(0, Math.floor(left + slack));
        column < Math.min(width, right - slack);
        column++
      ) {
        if (mask && mask[row * width + column] === 0) continue;
        const weight = down * (Math.min(right, column + 1) - Math.max(left, column));
        sum += weight * values[row * width + column];
        total += weight;
      }
    }
    out[i] = sum / total;
  }
}
