import type { Position } from 'geojson';
import { boundsOfPaths, type BBox } from '../../../geo/geometry/bounds.js';
import { signedArea } from '../../../geo/geometry/parts.js';

/** Gives the items whose span of y may hold a value, in the order of their numbers. */
type Strips = (y: number) => number[];

interface Ring {
  positions: Position[];
  bounds: BBox;
  area: number;
  edges?: Strips;
  /** Set on an outer ring: itself, then its holes. */
  polygon?: Position[][];
}

/** Horizontal strips keep a coast with thousands of islands and lakes from taking quadratic time. */
function stripsOf(count: number, span: (item: number) => number[], south: number, north: number): Strips {
  const strips = Array.from({ length: Math.min(Math.ceil(Math.sqrt(count) / 2), 256) }, (): number[] => []);
  const scale = strips.length / (north - south || 1);
  const stripOf = (y: number): number => Math.min(Math.floor((y - south) * scale) || 0, strips.length - 1);
  for (let item = 0; item < count; item++) {
    const [a, b] = span(item).map(stripOf);
    for (let strip = Math.min(a, b); strip <= Math.max(a, b); strip++) strips[strip].push(item);
  }
  return (y) => strips[stripOf(y)];
}

/** Undefined on the boundary. */
function isInside([x, y]: Position, ring: Ring): boolean | undefined {
  const { positions, bounds } = ring;
  const span = (edge: number): number[] => [positions[edge][1], positions[edge + 1][1]];
  ring.edges ??= stripsOf(positions.length - 1, span, bounds[1], bounds[3]);
  let inside = false;
  for (const edge of ring.edges(y)) {
    const [x0, y0] = positions[edge];
    const [x1, y1] = positions[edge + 1];
    const side = (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0);
    if (side === 0 && (x - x0) * (x - x1) <= 0 && (y - y0) * (y - y1) <= 0) return undefined;
    if (y0 > y !== y1 > y && side > 0 === y1 > y0) inside = !inside;
  }
  return inside;
}

function contains(outer: Ring, inner: Ring): boolean {
  const [a, b] = [outer.bounds, inner.bounds];
  if (b[0] < a[0] || b[1] < a[1] || b[2] > a[2] || b[3] > a[3]) return false;
  // A hole may touch its shell, even at every corner, so the middles of its edges count too.
  for (let i = 1; i < inner.positions.length; i++) {
    const [from, to] = [inner.positions[i - 1], inner.positions[i]];
    const inside = isInside(from, outer) ?? isInside([(from[0] + to[0]) / 2, (from[1] + to[1]) / 2], outer);
    if (inside !== undefined) return inside;
  }
  return false;
}

/** Sorts closed rings into polygons by what lies inside what. Writers get winding wrong, so it is not asked. */
export function nestRings(paths: Position[][]): Position[][][] {
  if (paths.length === 1) return [paths];
  const rings = paths.map((positions): Ring => ({
    positions,
    bounds: boundsOfPaths([positions]),
    area: Math.abs(signedArea(positions)),
  }));
  const bySize = rings.toSorted((a, b) => a.area - b.area);
  const [, south, , north] = boundsOfPaths(paths);
  const near = stripsOf(rings.length, (i) => [bySize[i].bounds[1], bySize[i].bounds[3]], south, north);

  const shells = new Map<Ring, Ring>();
  for (let i = bySize.length - 1; i >= 0; i--) {
    const ring = bySize[i];
    const parent = near(ring.positions[0][1]).find((other) => other > i && contains(bySize[other], ring));
    if (parent !== undefined && bySize[parent].polygon) shells.set(ring, bySize[parent]);
    else ring.polygon = [ring.positions];
  }
  for (const ring of rings) shells.get(ring)?.polygon?.push(ring.positions);
  return rings.flatMap(({ polygon }) => (polygon ? [polygon] : []));
}
