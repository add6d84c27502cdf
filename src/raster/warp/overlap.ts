import { SwathError } from '../../base/errors.js';
import type { BBox } from '../../geo/geometry/bounds.js';
import { boundsOfPaths } from '../../geo/geometry/bounds.js';
import {
  coveringWindow,
  expand,
  intersect,
  inverseOf,
  whole,
  windowOver,
  type Grid,
  type Window,
} from '../../geo/grid.js';
import { boundsIn } from '../../geo/outline.js';
import { pixelMapping, type Placement } from '../../geo/placement.js';
import type { Point } from '../../geo/projection.js';

const knownBounds = new WeakMap<Placement, Map<string, BBox | null>>();

/** Null where the image lies outside what the CRS can show. Every tile asks, so it is kept. */
function cachedBounds(source: Placement, crs: NonNullable<Grid['crs']>): BBox | null {
  const known = knownBounds.get(source) ?? new Map<string, BBox | null>();
  knownBounds.set(source, known);
  if (!known.has(crs.name)) {
    try {
      known.set(crs.name, boundsIn(source, crs));
    } catch (error) {
      if (!(error instanceof SwathError) || source.grid.crs === null) throw error;
      known.set(crs.name, null);
    }
  }
  return known.get(crs.name) as BBox | null;
}

/** The windows of `grid`, unbounded, that the source's bounds cover: where x repeats, one for each turn of the globe. */
export function windowsOf(source: Placement, grid: Grid): Window[] {
  if (grid.crs === null) return [windowOver(grid, source.grid)];
  const bounds = cachedBounds(source, grid.crs);
  if (!bounds) return [];
  const [minX, minY, maxX, maxY] = bounds;
  const toPixel = inverseOf(grid.transform);
  return (grid.crs.period ? [0, -grid.crs.period, grid.crs.period] : [0]).map((turn) =>
    coveringWindow(
      boundsOfPaths([[minX, maxX].flatMap((x) => [toPixel(x + turn, minY), toPixel(x + turn, maxY)])]),
    ),
  );
}

export function union(windows: Window[]): Window {
  const corners = windows.map(({ x, y, width, height }) => [
    [x, y],
    [x + width, y + height],
  ]);
  return coveringWindow(boundsOfPaths(corners));
}

/** The part of `grid` that the source can reach. Beyond it, a projection may fold back and land on the source again. */
export function reachOf(source: Placement, grid: Grid): Window | null {
  // Bounds come from sampled edges, which may bulge between the samples.
  const bulge = (window: Window): number =>
    source.grid.crs?.name === grid.crs?.name ? 0 : Math.ceil(0.002 * Math.max(window.width, window.height));
  const inside = windowsOf(source, grid).flatMap(
    (window) => intersect(expand(window, bulge(window)), whole(grid)) ?? [],
  );
  return inside.length > 0 ? union(inside) : null;
}

/** How many source pixels span one of the grid's, along the axis where they are fewest. */
export function ratioOf(source: Placement, grid: Grid, { x, y, width, height }: Window): number {
  const mapping = pixelMapping(grid, source);
  const ratioAt = ([u, v]: Point): number => {
    const [column, row, step] = [x + u * width, y + v * height, 0.01];
    const [here, ...beside] = [
      mapping(column, row),
      mapping(column + step, row),
      mapping(column, row + step),
    ];
    return Math.min(...beside.map((there) => Math.hypot(there[0] - here[0], there[1] - here[1]) / step));
  };
  const probes: Point[] = [
    [0.5, 0.5],
    [0.1, 0.1],
    [0.9, 0.1],
    [0.1, 0.9],
    [0.9, 0.9],
  ];
  const found = probes.find((probe) => ratioAt(probe) > 0);
  return found ? ratioAt(found) : 1;
}

/** What gdalwarp widens its kernels by: the source's window over the output's, along each axis. Undefined where it does not. */
export function shrinkOf(source: Placement, grid: Grid): Point | undefined {
  const mapping = pixelMapping(grid, source);
  const steps = Array.from({ length: 21 }, (_, step) => step / 20);
  const edges = steps
    .flatMap((t) => [
      [t, 0],
      [t, 1],
      [0, t],
      [1, t],
    ])
    .map(([u, v]) => mapping(u * grid.width, v * grid.height));
  const [left, top, right, bottom] = boundsOfPaths([edges.filter(([x, y]) => Number.isFinite(x + y))]);
  const shrink = (from: number, to: number, sourceLength: number, length: number): number => {
    const ratio = Math.min(sourceLength - Math.max(0, Math.floor(from)), to - from) / length;
    return Math.max(1, Math.abs(ratio - Math.round(ratio)) < 0.05 ? Math.round(ratio) : ratio);
  };
  const both: Point = [
    shrink(left, right, source.grid.width, grid.width),
    shrink(top, bottom, source.grid.height, grid.height),
  ];
  return Math.max(...both) > 1 / 0.95 ? both : undefined;
}
