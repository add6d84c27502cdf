import type { Geometry, MultiPolygon, Polygon, Position } from 'geojson';
import { badInput } from '../../base/errors.js';
import { checkLonLat } from './lonLat.js';
import { pathsOf } from './parts.js';

/** In degrees, minX > maxX crosses the antimeridian. */
export type BBox = [minX: number, minY: number, maxX: number, maxY: number];

export function boundsOfPaths(paths: Position[][]): BBox {
  let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const path of paths) {
    for (let i = 0; i < path.length; i++) {
      const x = path[i][0];
      const y = path[i][1];
      if (x < minX) minX = x;
      if (x > maxX) maxX = x;
      if (y < minY) minY = y;
      if (y > maxY) maxY = y;
    }
  }
  return [minX, minY, maxX, maxY];
}

/** On the plane, in any projection. */
export function boundsOf(geometry: Geometry): BBox {
  return boundsOfPaths(pathsOf(geometry));
}

/** As `boundsOf`, but a geometry that was cut at the antimeridian gets the narrow box across it. */
export function lonLatBounds(geometry: Geometry): BBox {
  const bounds = boundsOf(geometry);
  if (bounds[0] > -180 || bounds[2] < 180) return bounds;
  const spans = pathsOf(geometry).map((path) => boundsOfPaths([path]));
  let [reached, widest] = [-180, 0];
  for (const [west, , east] of spans.sort((a, b) => a[0] - b[0])) {
    if (west - reached > widest) [widest, bounds[0], bounds[2]] = [west - reached, west, reached];
    reached = Math.max(reached, east);
  }
  return bounds;
}

/** Four finite numbers with minY <= maxY, in any projection. */
export function parseBBox(value: unknown): BBox {
  if (!Array.isArray(value) || value.length !== 4 || !value.every(Number.isFinite)) {
    throw badInput(`A box is four numbers, [minX, minY, maxX, maxY], not ${JSON.stringify(value)}.`);
  }
  const box = value as BBox;
  if (box[1] > box[3]) {
    throw badInput(
      `The box [${box.join(', ')}] has its minY above its maxY. The order is [minX, minY, maxX, maxY].`,
    );
  }
  return box;
}

export function checkLonLatBox(box: BBox): void {
  checkLonLat({ type: 'MultiPoint', coordinates: [box.slice(0, 2), box.slice(2)] });
}

/** The box itself, or its two halves where it crosses the antimeridian. */
export function splitBox([west, south, east, north]: BBox): BBox[] {
  if (west <= east) return [[west, south, east, north]];
  return [
    [west, south, 180, north],
    [-180, south, east, north],
  ];
}

export function boxGeometry(box: BBox): Polygon | MultiPolygon {
  const polygons = splitBox(box).map(([west, south, east, north]) => [
    [
      [west, south],
      [east, south],
      [east, north],
      [west, north],
      [west, south],
    ],
  ]);
  return polygons.length === 1
    ? { type: 'Polygon', coordinates: polygons[0] }
    : { type: 'MultiPolygon', coordinates: polygons };
}

/** On the plane; touching counts. */
export function boxesMeet(a: BBox, b: BBox): boolean {
  return a[0] <= b[2] && a[2] >= b[0] && a[1] <= b[3] && a[3] >= b[1];
}
