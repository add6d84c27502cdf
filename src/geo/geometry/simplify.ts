import type { Position } from 'geojson';

/** Longer stretches are simplified apart, since the method's worst case is quadratic. */
const STRETCH = 1024;

function squaredDistance([x, y]: Position, a: Position, b: Position): number {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  const along = Math.max(0, Math.min(1, ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy) || 0));
  return (x - a[0] - along * dx) ** 2 + (y - a[1] - along * dy) ** 2;
}

/** Douglas and Peucker's method: no position that it drops lies further than `tolerance` from the result. */
export function simplify(path: Position[], tolerance: number): Position[] {
  const kept = path.slice(0, 1);
  function keepUpTo(first: number, last: number): void {
    let [furthest, most] = [-1, tolerance ** 2];
    for (let i = first + 1; i < last; i++) {
      const distance = squaredDistance(path[i], path[first], path[last]);
      if (distance > most) [furthest, most] = [i, distance];
    }
    if (furthest < 0) return void kept.push(path[last]);
    keepUpTo(first, furthest);
    keepUpTo(furthest, last);
  }
  for (let first = 0; first < path.length - 1; first += STRETCH) {
    keepUpTo(first, Math.min(first + STRETCH, path.length - 1));
  }
  return kept;
}
