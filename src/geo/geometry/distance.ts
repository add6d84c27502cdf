import type { Position } from 'geojson';
import { splitBox, type BBox } from './bounds.js';
import type { Outline } from './outline.js';

/** Metres: the mean radius of WGS 84, which PostGIS and Elasticsearch also take for their sphere. */
export const EARTH_RADIUS = 6_371_008.7714;

/** Degrees. An edge is straight in longitude and latitude; a piece this short is a great circle to a metre. */
export const ARC_STEP = 0.05;

const RADIANS = Math.PI / 180;

export interface Circle {
  lon: number;
  lat: number;
  meters: number;
}

type Vector = [number, number, number];

function unit([lon, lat]: Position): Vector {
  const [x, y] = [lon * RADIANS, lat * RADIANS];
  return [Math.cos(y) * Math.cos(x), Math.cos(y) * Math.sin(x), Math.sin(y)];
}

function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

function angle(a: Vector, b: Vector): number {
  return Math.atan2(Math.hypot(...cross(a, b)), dot(a, b));
}

function angleToArc(point: Vector, a: Vector, b: Vector): number {
  // Crossing with b - a keeps the digits that a short arc would lose.
  const normal = cross(a, [b[0] - a[0], b[1] - a[1], b[2] - a[2]]);
  const abreast = dot(cross(a, point), normal) > 0 && dot(cross(point, b), normal) > 0;
  if (!abreast) return Math.min(angle(point, a), angle(point, b));
  return Math.asin(Math.min(1, Math.abs(dot(point, normal)) / Math.hypot(...normal)));
}

export function holdsPoint(circle: Circle, point: Position): boolean {
  return angle(unit([circle.lon, circle.lat]), unit(point)) * EARTH_RADIUS <= circle.meters;
}

/** One box around the circle, or two where it crosses the antimeridian. */
export function circleBoxes({ lon, lat, meters }: Circle): BBox[] {
  const reach = meters / EARTH_RADIUS / RADIANS + 1e-9;
  const [south, north] = [lat - reach, lat + reach];
  if (south <= -90 || north >= 90) return [[-181, south, 181, north]];
  const width = Math.asin(Math.sin(reach * RADIANS) / Math.cos(lat * RADIANS)) / RADIANS;
  const [west, east] = [lon - width, lon + width];
  return splitBox([west < -180 ? west + 360 : west, south, east > 180 ? east - 360 : east, north]);
}

/** Whether any point of the outline's geometry lies in the circle, on the globe. */
export function meetsCircle(outline: Outline, circle: Circle): boolean {
  if (outline.holds([circle.lon, circle.lat])) return true;
  const centre = unit([circle.lon, circle.lat]);
  return circleBoxes(circle).some((box) =>
    outline.someEdge(box, ({ a, b }) => {
      const steps = Math.ceil(Math.hypot(b[0] - a[0], b[1] - a[1]) / ARC_STEP) || 1;
      const at = (step: number): Vector => unit([0, 1].map((i) => a[i] + ((b[i] - a[i]) * step) / steps));
      for (let step = 0; step < steps; step++) {
        if (angleToArc(centre, at(step), at(step + 1)) * EARTH_RADIUS <= circle.meters) return true;
      }
      return false;
    }),
  );
}
