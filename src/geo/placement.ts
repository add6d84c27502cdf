import { LRUCache } from 'lru-cache';
import { badInput } from '../base/errors.js';
import { WGS84, type Crs } from './crs.js';
import { apply, inverseOf, type Grid } from './grid.js';
import type { Point, Transformer } from './projection.js';
import { rpcToGround, rpcToPixel, type Rpc } from './rpc.js';
import { thinPlateSpline } from './spline.js';
import { transformer } from './transformer.js';

export interface ControlPoints {
  kind: 'points';
  crs: Crs;
  pixels: Point[];
  places: Point[];
}

/** Places a raw image. Its pixel positions are the coordinates of that image's grid, so a crop keeps the model as it is. */
export type SensorModel = Rpc | ControlPoints;

/** Whatever says where pixels are: a grid with a CRS, or one without and a sensor model. */
export interface Placement {
  grid: Grid;
  model?: SensorModel;
}

const splines = new LRUCache<string, Transformer>({ max: 64 });

function spline(from: Point[], to: Point[]): Transformer {
  const key = JSON.stringify([from, to]);
  if (!splines.has(key)) splines.set(key, thinPlateSpline(from, to));
  return splines.get(key)!;
}

export function isPlaced({ grid, model }: Placement): boolean {
  return grid.crs !== null || model !== undefined;
}

/** The CRS that an image's position is known in. */
export function crsOf({ grid, model }: Placement): Crs {
  const crs = grid.crs ?? (model && (model.kind === 'rpc' ? WGS84 : model.crs));
  if (!crs)
    throw badInput(
      'This image has no CRS, so it has no place on a map. Its pixels can still be read, by "window".',
    );
  return crs;
}

/** Of the values of x that name one meridian, the nearest to `near`. */
export function unwrap(x: number, near: number, period: number | undefined): number {
  return period === undefined || Math.abs(x - near) <= period / 2 + period * 1e-12
    ? x
    : x - period * Math.round((x - near) / period);
}

/** Points placed on one side of the antimeridian. */
function unwrapped({ places, crs }: ControlPoints): Point[] {
  return places.map(([x, y]) => [unwrap(x, places[0][0], crs.period), y]);
}

/** From an image's pixels to coordinates in `crs`; with null, to its grid's own. RPCs are taken at `height`, or their own offset. */
export function fromPixels(placement: Placement, crs: Crs | null, height?: number): Transformer {
  const { grid, model } = placement;
  if (crs === null) return (x, y) => apply(grid.transform, x, y);
  const project = transformer(crsOf(placement), crs);
  if (grid.crs || !model) return (x, y) => project(...apply(grid.transform, x, y));
  const locate: Transformer =
    model.kind === 'rpc'
      ? (x, y) => rpcToGround(model, x, y, height ?? model.offsets[4])
      : spline(model.pixels, unwrapped(model));
  return (x, y) => project(...locate(...apply(grid.transform, x, y)));
}

/** The inverse of `fromPixels`. */
export function toPixels(placement: Placement, crs: Crs | null, height?: number): Transformer {
  const { grid, model } = placement;
  const toPixel = inverseOf(grid.transform);
  if (crs === null) return toPixel;
  const own = crsOf(placement);
  const project = transformer(crs, own);
  let [middle] = apply(grid.transform, grid.width / 2, grid.height / 2);
  let locate = toPixel;
  if (!grid.crs && model?.kind === 'rpc') {
    middle = model.offsets[3];
    locate = (lon, lat) => toPixel(...rpcToPixel(model, lon, lat, height ?? model.offsets[4]));
  } else if (!grid.crs && model?.kind === 'points') {
    const fitted = spline(unwrapped(model), model.pixels);
    middle = model.places[0][0];
    locate = (x, y) => toPixel(...fitted(x, y));
  }
  return (x, y) => {
    const place = project(x, y);
    return locate(unwrap(place[0], middle, own.period), place[1]);
  };
}

/** From the pixels of `grid` to those of `target`. Two grids with no CRS share their coordinates. */
export function pixelMapping(grid: Grid, target: Placement, height?: number): Transformer {
  if (grid.crs === null && target.grid.crs !== null) crsOf({ grid });
  const locate = toPixels(target, grid.crs, height);
  return (x, y) => locate(...apply(grid.transform, x, y));
}
