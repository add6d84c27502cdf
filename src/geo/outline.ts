import type { MultiPolygon, Polygon, Position } from 'geojson';
import { badInput } from '../base/errors.js';
import { WEB_MERCATOR, WGS84, type Crs } from './crs.js';
import { clipRing } from './geometry/clip.js';
import { boundsOfPaths, boxGeometry, type BBox } from './geometry/bounds.js';
import { signedArea } from './geometry/parts.js';
import { extentOf, type Grid } from './grid.js';
import { fromPixels, toPixels, unwrap, type Placement } from './placement.js';
import type { Point, Transformer } from './projection.js';
import { transformer } from './transformer.js';

const LATTICE_STEPS = 100;

/** GDAL samples each edge as often, so both suggest the same output grid. */
function edgeSteps({ width, height }: Grid): number {
  return Math.max(20, Math.min(100, Math.round(Math.min(width, height) / 50)));
}

function isFinitePoint([x, y]: Position): boolean {
  return Number.isFinite(x + y);
}

/** A closed ring round a grid, in pixels. */
function perimeter({ width, height }: Grid, steps: number): Point[] {
  return Array.from({ length: 4 * steps + 1 }, (_, index) => {
    const along = (offset: number): number =>
      Math.max(0, Math.min(1, (index - offset) / steps, (offset + 3 * steps - index) / steps));
    return [along(0) * width, along(steps) * height];
  });
}

/** The ring with x made continuous across the antimeridian. */
function trace(ring: Point[], locate: Transformer, period: number | undefined): Point[] {
  let last: number | undefined;
  return ring.map(([column, row]) => {
    const [x, y] = locate(column, row);
    last = unwrap(x, last ?? x, period);
    return [last, y];
  });
}

/** The latitudes of the poles that lie inside an image. */
function polesWithin(placement: Placement): number[] {
  if (placement.grid.crs === null || placement.grid.crs.period !== undefined) return [];
  const locate = toPixels(placement, WGS84);
  return [-90, 90].filter((lat) => {
    const [x, y] = locate(0, lat);
    return x > 0 && y > 0 && x < placement.grid.width && y < placement.grid.height;
  });
}

function locator(placement: Placement, crs: Crs, height?: number): Transformer {
  if (crs.name !== WEB_MERCATOR.name) return fromPixels(placement, crs, height);
  const [toDegrees, project] = [fromPixels(placement, WGS84, height), transformer(WGS84, crs)];
  return (x, y) => {
    const [lon, lat] = toDegrees(x, y);
    return project(lon, Math.max(-MERCATOR_LATITUDE, Math.min(MERCATOR_LATITUDE, lat)));
  };
}

/** Where web mercator's square ends. */
export const MERCATOR_LATITUDE = 85.0511287798066;

/** An image's bounds in `crs`. Across the antimeridian, maxX runs on past the edge of the world. */
export function boundsIn(placement: Placement, crs: Crs, height?: number): BBox {
  const { grid } = placement;
  if (grid.crs?.name === crs.name) return extentOf(grid);
  const { period } = crs;
  const locate = locator(placement, crs, height);
  let points = trace(perimeter(grid, edgeSteps(grid)), locate, period);
  // The edge does not bound an image that shows the whole Earth, or space round it.
  if (!points.every(isFinitePoint) || (period === undefined && grid.crs?.geographic)) {
    const [middle] = locate(grid.width / 2, grid.height / 2);
    const steps = points.every(isFinitePoint) ? 20 : LATTICE_STEPS;
    points = Array.from({ length: (steps + 1) ** 2 }, (_, index): Point => {
      const [x, y] = locate(
        (grid.width * (index % (steps + 1))) / steps,
        (grid.height * Math.floor(index / (steps + 1))) / steps,
      );
      return [unwrap(x, middle || 0, period), y];
    }).filter(isFinitePoint);
  }
  if (points.length === 0)
    throw badInput(`The image lies outside what ${crs.name} can show. Choose another projection.`);
  const bounds = boundsOfPaths([points]);
  if (period === undefined) return bounds;

  const poles = polesWithin(placement);
  for (const lat of poles) {
    const y = transformer(WGS84, crs)(0, crs.geographic ? lat : Math.sign(lat) * MERCATOR_LATITUDE)[1];
    [bounds[1], bounds[3]] = [Math.min(bounds[1], y), Math.max(bounds[3], y)];
  }
  if (poles.length > 0 || bounds[2] - bounds[0] >= period * (1 - 1e-9))
    return [-period / 2, bounds[1], period / 2, bounds[3]];
  const turn = period * Math.floor(bounds[0] / period + 0.5 + 1e-12);
  return [bounds[0] - turn, bounds[1], bounds[2] - turn, bounds[3]];
}

/** Bounds in degrees as GeoJSON has them: within -180 to 180, with west beyond east across the antimeridian. */
export function wrapDegrees([west, south, east, north]: BBox): BBox {
  if (east - west >= 360) return [-180, south, 180, north];
  return [unwrap(west, 0, 360), south, unwrap(east, 0, 360), north];
}

/** An image's outline in longitude and latitude, anticlockwise, and cut in two at the antimeridian. */
export function footprintOf(placement: Placement): Polygon | MultiPolygon {
  const [west, south, east, north] = boundsIn(placement, WGS84);
  const straight = placement.grid.crs?.geographic || Math.max(east - west, north - south) < 0.05;
  const ring: Position[] = trace(
    perimeter(placement.grid, straight ? 1 : 8),
    fromPixels(placement, WGS84),
    360,
  );
  if (east - west >= 180 || !ring.every(isFinitePoint)) {
    return boxGeometry(wrapDegrees([west, Math.max(-90, south), east, Math.min(90, north)]));
  }
  if (signedArea(ring) < 0) ring.reverse();
  const polygons = [-360, 0, 360]
    .map((turn) =>
      clipRing(
        ring.map(([lon, lat]) => [lon + turn, lat]),
        [-180, -90, 180, 90],
      ),
    )
    .filter((part) => part.length > 3 && Math.abs(signedArea(part)) > 0)
    .map((part) => [part]);
  return polygons.length === 1
    ? { type: 'Polygon', coordinates: polygons[0] }
    : { type: 'MultiPolygon', coordinates: polygons };
}

/** A north-up grid that covers an image in `crs`, as gdalwarp chooses it: square pixels, as many along the diagonal. */
export function suggestGrid(placement: Placement, crs: Crs, gsd?: number, height?: number): Grid {
  const { grid } = placement;
  const [minX, minY, maxX, maxY] = boundsIn(placement, crs, height);
  const ring = trace(perimeter(grid, edgeSteps(grid)), locator(placement, crs, height), crs.period);
  const [first, last] = [ring[0], ring[2 * edgeSteps(grid)]];
  const diagonal = Math.hypot(last[0] - first[0], last[1] - first[1]);
  const across = Math.hypot(maxX - minX, maxY - minY);
  const size = gsd ?? (diagonal > across / 100 ? diagonal : across) / Math.hypot(grid.width, grid.height);
  const count = (length: number): number => Math.max(1, Math.round(length / size));
  return {
    width: count(maxX - minX),
    height: count(maxY - minY),
    crs,
    transform: [minX, size, 0, maxY, 0, -size],
  };
}
