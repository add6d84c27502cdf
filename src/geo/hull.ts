import type { MultiPolygon, Polygon, Position } from 'geojson';
import { boundsOfPaths, boxesMeet } from './geometry/bounds.js';
import { partsOf, signedArea } from './geometry/parts.js';

/** Andrew's monotone chain: a closed ring, anticlockwise. */
function convexHull(points: Position[]): Position[] {
  const sorted = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  function chain(ordered: Position[]): Position[] {
    const kept: Position[] = [];
    for (const point of ordered) {
      while (kept.length > 1 && signedArea([kept.at(-2)!, kept.at(-1)!, point, kept.at(-2)!]) <= 0)
        kept.pop();
      kept.push(point);
    }
    return kept;
  }
  return [...chain(sorted), ...chain(sorted.toReversed()).slice(1)];
}

/** One valid outline for several: those whose bounds meet become their convex hull. */
export function combineFootprints(footprints: (Polygon | MultiPolygon)[]): Polygon | MultiPolygon {
  if (footprints.length === 1) return footprints[0];
  let rings: Position[][] = [];
  for (let [ring] of footprints.flatMap((footprint) => partsOf(footprint).polygons)) {
    const meets = (other: Position[]): boolean => boxesMeet(boundsOfPaths([other]), boundsOfPaths([ring]));
    for (let met = rings.filter(meets); met.length > 0; met = rings.filter(meets)) {
      rings = rings.filter((other) => !met.includes(other));
      ring = convexHull([...met, ring].flat());
    }
    rings.push(ring);
  }
  return rings.length === 1
    ? { type: 'Polygon', coordinates: rings }
    : { type: 'MultiPolygon', coordinates: rings.map((ring) => [ring]) };
}
