import { badSource } from '../base/errors.js';
import type { Point } from './projection.js';

/** A rational polynomial camera model, with its terms in RPC00B's order. */
export interface Rpc {
  kind: 'rpc';
  /** Each of line, sample, latitude, longitude and height. */
  offsets: number[];
  scales: number[];
  /** Twenty coefficients each: the line's numerator and denominator, then the sample's. */
  polynomials: number[][];
}

/** From the 90 numbers in the order of the TIFF tag and of every RPC file. `source` names the file. */
export function rpcFromNumbers(numbers: number[], source: string): Rpc {
  if (numbers.length !== 90 || !numbers.every(Number.isFinite) || numbers.slice(5, 10).includes(0)) {
    throw badSource(
      `The RPCs in ${source} are incomplete. They need five offsets, five scales and 80 coefficients.`,
    );
  }
  const polynomials = [10, 30, 50, 70].map((start) => numbers.slice(start, start + 20));
  return { kind: 'rpc', offsets: numbers.slice(0, 5), scales: numbers.slice(5, 10), polynomials };
}

function cubic(c: number[], l: number, p: number, h: number): number {
  const linear = c[0] + c[1] * l + c[2] * p + c[3] * h;
  const quadratic = c[4] * l * p + c[5] * l * h + c[6] * p * h + c[7] * l * l + c[8] * p * p + c[9] * h * h;
  const inL = c[10] * p * h + c[11] * l * l + c[12] * p * p + c[13] * h * h;
  const inP = c[14] * l * l + c[15] * p * p + c[16] * h * h;
  const inH = c[17] * l * l + c[18] * p * p + c[19] * h * h;
  return linear + quadratic + l * inL + p * inP + h * inH;
}

/** The pixel that shows a place, at a height in metres above the ellipsoid. */
export function rpcToPixel(
  { offsets, scales, polynomials }: Rpc,
  lon: number,
  lat: number,
  height: number,
): Point {
  const east = lon - offsets[3];
  const l = (east - 360 * Math.round(east / 360)) / scales[3];
  const p = (lat - offsets[2]) / scales[2];
  const h = (height - offsets[4]) / scales[4];
  const [line, lineDivisor, sample, sampleDivisor] = polynomials.map((c) => cubic(c, l, p, h));
  // RPCs count from the centre of the first pixel.
  return [
    (sample / sampleDivisor) * scales[1] + offsets[1] + 0.5,
    (line / lineDivisor) * scales[0] + offsets[0] + 0.5,
  ];
}

/** The inverse of `rpcToPixel`, by Newton's method. */
export function rpcToGround(rpc: Rpc, x: number, y: number, height: number): Point {
  const step = 1e-6;
  let [lon, lat] = [rpc.offsets[3], rpc.offsets[2]];
  for (let round = 0; round < 30; round++) {
    const [px, py] = rpcToPixel(rpc, lon, lat, height);
    if (Math.hypot(px - x, py - y) < 1e-5) return [lon, lat];
    const [ex, ey] = rpcToPixel(rpc, lon + step, lat, height);
    const [nx, ny] = rpcToPixel(rpc, lon, lat + step, height);
    const determinant = ((ex - px) * (ny - py) - (nx - px) * (ey - py)) / step;
    lon += ((x - px) * (ny - py) - (y - py) * (nx - px)) / determinant;
    lat += ((y - py) * (ex - px) - (x - px) * (ey - py)) / determinant;
  }
  return [NaN, NaN];
}
