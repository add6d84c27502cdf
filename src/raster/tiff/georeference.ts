import { SwathError } from '../../base/errors.js';
import type { Crs } from '../../geo/crs.js';
import { apply, type Affine } from '../../geo/grid.js';
import type { SensorModel } from '../../geo/placement.js';
import type { Point } from '../../geo/projection.js';
import { rpcFromNumbers } from '../../geo/rpc.js';
import { TAG, type Directory } from './directories.js';
import { crsOfKeys, KEY, keyNumber, readGeoKeys } from './geoKeys.js';

const PIXEL_IS_POINT = 2;
/** Fitting a spline takes time in the cube of this. */
const MOST_CONTROL_POINTS = 500;

export interface Georeference {
  transform?: Affine;
  crs: Crs | null;
  model?: SensorModel;
  /** Why the file's CRS or RPCs could not be used. Its pixels still can. */
  warning?: string;
}

/** For georeferencing that is given at the centre of the first pixel. */
export function fromCentre(t: Affine): Affine {
  const [x, y] = apply(t, -0.5, -0.5);
  return [x, t[1], t[2], y, t[4], t[5]];
}

export function isUsable(t: Affine): boolean {
  return t.length === 6 && t.every(Number.isFinite) && Math.abs(t[1] * t[5] - t[2] * t[4]) > 0;
}

function transformOf(directory: Directory): Affine | undefined {
  const [sx, sy] = directory.numbers(TAG.ModelPixelScale);
  const [column, row, , x, y] = directory.numbers(TAG.ModelTiepoint);
  const m = directory.numbers(TAG.ModelTransformation);
  const transform: Affine =
    sx && sy
      ? [x - column * sx, sx, 0, y + row * Math.abs(sy), 0, -Math.abs(sy)]
      : [m[3], m[0], m[1], m[7], m[4], m[5]];
  return isUsable(transform) ? transform : undefined;
}

function controlPoints(ties: number[], crs: Crs, shift: number): SensorModel {
  const step = 6 * Math.ceil(ties.length / 6 / MOST_CONTROL_POINTS);
  const [pixels, places]: Point[][] = [[], []];
  for (let i = 0; i + 5 < ties.length; i += step) {
    pixels.push([ties[i] + shift, ties[i + 1] + shift]);
    places.push([ties[i + 3], ties[i + 4]]);
  }
  return { kind: 'points', crs, pixels, places };
}

export function georeferenceOf(directory: Directory, name: string): Georeference {
  const keys = readGeoKeys(directory);
  const centred = keyNumber(keys, KEY.Raster) === PIXEL_IS_POINT;
  const given = transformOf(directory);
  const transform = given && centred ? fromCentre(given) : given;
  try {
    const crs = crsOfKeys(keys);
    if (transform && crs) return { transform, crs };
    const [ties, rpc] = [directory.numbers(TAG.ModelTiepoint), directory.numbers(TAG.Rpc)];
    // The tag starts with two error estimates.
    if (rpc.length > 0) return { crs: null, model: rpcFromNumbers(rpc.slice(2), name) };
    if (crs && ties.length >= 18) return { crs: null, model: controlPoints(ties, crs, centred ? 0.5 : 0) };
    return { transform, crs };
  } catch (error) {
    if (!(error instanceof SwathError)) throw error;
    return { transform, crs: null, warning: error.message };
  }
}
