import type { Geometry } from 'geojson';
import { badInput } from '../base/errors.js';
import { seededRandom } from '../base/random.js';
import type { Crs } from '../geo/crs.js';
import { boundsOfPaths } from '../geo/geometry/bounds.js';
import { area, intersect, whole, type Size, type Window } from '../geo/grid.js';
import { placeArea } from './area.js';
import type { Description } from './description.js';

function checkSize({ width, height }: Size, subject = "A chip's size"): void {
  if (width < 1 || height < 1) throw badInput(`${subject} must be at least 1, and is ${height} x ${width}.`);
}

/** A window centred on the middle of a geometry's bounds. It may reach outside the image. */
export function windowAround(
  description: Description,
  geometry: Geometry,
  crs: Crs | null,
  size: Size,
): Window {
  checkSize(size);
  const { points, lines, polygons } = placeArea(description, geometry, crs).shape;
  const [left, top, right, bottom] = boundsOfPaths([points, ...lines, ...polygons.flat()]);
  return {
    x: Math.round((left + right - size.width) / 2),
    y: Math.round((top + bottom - size.height) / 2),
    width: size.width,
    height: size.height,
  };
}

export function checkInside(window: Window, grid: Size): void {
  const inside = intersect(window, whole(grid));
  if (inside && area(inside) === area(window)) return;
  const { x, y, width, height } = window;
  throw badInput(
    `A chip of ${height} x ${width} at column ${x}, row ${y} does not fit inside the image of ${grid.height} x ${grid.width}. Ask for a smaller one.`,
  );
}

export interface Cover {
  count: number;
  /** Row after row. */
  at(index: number): Window;
}

/** Windows of `size`, `stride` pixels apart. With `pad` they reach the far edges and overhang them; without, only whole ones count. */
export function coverOf(grid: Size, size: Size, pad: boolean, stride?: number): Cover {
  const step = { width: stride ?? size.width, height: stride ?? size.height };
  checkSize(size);
  checkSize(step, 'A stride');
  const [across, down] = (['width', 'height'] as const).map((side) => {
    const steps = (grid[side] - size[side]) / step[side];
    return pad
      ? Math.min(Math.max(0, Math.ceil(steps)) + 1, Math.ceil(grid[side] / step[side]))
      : Math.max(0, Math.floor(steps) + 1);
  });
  return {
    count: across * down,
    at: (index) => ({
      x: (index % across) * step.width,
      y: Math.floor(index / across) * step.height,
      width: size.width,
      height: size.height,
    }),
  };
}

export function randomWindows(grid: Size, size: Size, count: number, seed: number): Window[] {
  checkSize(size);
  checkInside(whole(size), grid);
  const random = seededRandom(seed);
  const start = (side: keyof Size): number => Math.floor(random() * (grid[side] - size[side] + 1));
  return Array.from({ length: count }, () => ({ ...whole(size), x: start('width'), y: start('height') }));
}
