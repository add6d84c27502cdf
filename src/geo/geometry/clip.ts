import type { Position } from 'geojson';
import type { BBox } from './bounds.js';

/** One side of a box: positions pass where `sign * (position[axis] - limit)` is not negative. */
interface Side {
  axis: number;
  limit: number;
  sign: number;
}

function sidesOf(box: BBox): Side[] {
  return box.map((limit, index) => ({ axis: index % 2, limit, sign: index < 2 ? 1 : -1 }));
}

/** The stretches of a path on the inner side of one line. */
function stretches(path: Position[], { axis, limit, sign }: Side): Position[][] {
  const inside = (position: Position): boolean => sign * (position[axis] - limit) >= 0;
  const found: Position[][] = path.length > 0 && inside(path[0]) ? [[path[0]]] : [];
  for (let i = 1; i < path.length; i++) {
    const [a, b] = [path[i - 1], path[i]];
    if (inside(a) !== inside(b)) {
      const along = (limit - a[axis]) / (b[axis] - a[axis]);
      if (inside(b)) found.push([]);
      found.at(-1)!.push([0, 1].map((one) => (one === axis ? limit : a[one] + along * (b[one] - a[one]))));
    }
    if (inside(b)) found.at(-1)!.push(b);
  }
  return found;
}

export function clipLine(line: Position[], box: BBox): Position[][] {
  return sidesOf(box).reduce((lines, side) => lines.flatMap((one) => stretches(one, side)), [line]);
}

/** Sutherland and Hodgman's method: where the ring leaves the box, it follows the box. Empty where nothing is left. */
export function clipRing(ring: Position[], box: BBox): Position[] {
  return sidesOf(box).reduce((rest, side) => {
    const kept = stretches(rest, side).flat();
    return kept.length > 0 && kept[0] !== kept.at(-1) ? [...kept, kept[0]] : kept;
  }, ring);
}
