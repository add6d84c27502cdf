import type { Geometry, Position } from 'geojson';
import { clipLine, clipRing } from './geometry/clip.js';
import type { Crs } from './crs.js';
import { boundsOf, boundsOfPaths, type BBox } from './geometry/bounds.js';
import { partsOf, type Parts } from './geometry/parts.js';
import { coveringWindow, extentOf, type Window } from './grid.js';
import { boundsIn } from './outline.js';
import { toPixels, type Placement } from './placement.js';
import type { Transformer } from './projection.js';

/** An edge is bent where projecting only its ends would be this far off, in pixels. */
const TOLERANCE = 0.25;
const LONGEST_STRAIGHT = 32;

function projectPath(path: Position[], locate: Transformer): Position[] {
  const projected: Position[] = [locate(path[0][0], path[0][1])];
  function follow(from: Position, to: Position, end: Position, depth: number): void {
    const start = projected.at(-1)!;
    const length = Math.abs(end[0] - start[0]) + Math.abs(end[1] - start[1]);
    if (depth < 8 && length > LONGEST_STRAIGHT) {
      const half = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
      const middle = locate(half[0], half[1]);
      if (Math.hypot(middle[0] - (start[0] + end[0]) / 2, middle[1] - (start[1] + end[1]) / 2) > TOLERANCE) {
        follow(from, half, middle, depth + 1);
        return follow(half, to, end, depth + 1);
      }
    }
    projected.push(end);
  }
  for (let i = 1; i < path.length; i++) follow(path[i - 1], path[i], locate(path[i][0], path[i][1]), 0);
  return projected.filter(([x, y]) => Number.isFinite(x + y));
}

/** The image's bounds with room round them. Far beyond, its projection may fold back or fail. */
function surroundings(placement: Placement, crs: Crs | null): BBox {
  const [minX, minY, maxX, maxY] = crs ? boundsIn(placement, crs) : extentOf(placement.grid);
  const [width, height] = [maxX - minX, maxY - minY];
  const dx = Math.max(0, Math.min(width, ((crs?.period ?? Infinity) - width) / 2.5));
  return [minX - dx, minY - height, maxX + dx, maxY + height];
}

/** Gives a function that takes geometries in `crs` to an image's pixels. What is far from the image is cut off. */
export function pixelShaper(placement: Placement, crs: Crs | null): (geometry: Geometry) => Parts {
  const locate = toPixels(placement, crs);
  const near = surroundings(placement, crs);
  const turns = crs?.period ? [0, crs.period, -crs.period] : [0];
  const isNear = ([x, y]: Position): boolean => x >= near[0] && x <= near[2] && y >= near[1] && y <= near[3];

  return (geometry) => {
    const { points, lines, polygons } = partsOf(geometry);
    const [minX, , maxX] = boundsOf(geometry);
    const shape: Parts = { points: [], lines: [], polygons: [] };
    const project = (paths: Position[][]): Position[][] =>
      paths
        .filter((path) => path.length > 0)
        .map((path) => projectPath(path, locate))
        .filter((path) => path.length > 0);
    for (const turn of turns.filter((by) => maxX + by >= near[0] && minX + by <= near[2])) {
      const move = (path: Position[]): Position[] =>
        turn === 0 ? path : path.map(([x, y]) => [x + turn, y]);
      for (const [point] of project(
        move(points)
          .filter(isNear)
          .map((one) => [one]),
      ))
        shape.points.push(point);
      for (const line of project(lines.map(move).flatMap((line) => clipLine(line, near))))
        shape.lines.push(line);
      for (const rings of polygons) {
        const kept = project(
          rings.map(move).map((ring) => (ring.every(isNear) ? ring : clipRing(ring, near))),
        );
        if (kept.length > 0) shape.polygons.push(kept);
      }
    }
    return shape;
  };
}

/** The smallest window that covers a shape in pixels; null where nothing is left of it. */
export function windowOfShape({ points, lines, polygons }: Parts): Window | null {
  const bounds = boundsOfPaths([points, ...lines, ...polygons.flat()]);
  return bounds[0] <= bounds[2] ? coveringWindow(bounds) : null;
}
