import type { Crs } from './crs.js';
import { boundsOfPaths, type BBox } from './geometry/bounds.js';
import type { Point } from './projection.js';

/** From pixels to coordinates, in GDAL's order: x origin, pixel width, row rotation, y origin, column rotation, pixel height. */
export type Affine = [number, number, number, number, number, number];

export interface Size {
  width: number;
  height: number;
}

/** Where an image's pixels are. Pixel (0, 0) has its outer corner at (0, 0) and its centre at (0.5, 0.5). */
export interface Grid extends Size {
  transform: Affine;
  crs: Crs | null;
}

export interface Window extends Size {
  x: number;
  y: number;
}

export const IDENTITY: Affine = [0, 1, 0, 0, 0, 1];

/** Edges this near a pixel's edge, in pixels, lie on it. */
const SNAP = 0.001;

export function apply(t: Affine, x: number, y: number): Point {
  return [t[0] + x * t[1] + y * t[2], t[3] + x * t[4] + y * t[5]];
}

/** From coordinates to pixels. The origin is taken off first, which keeps every digit of a small pixel far from zero. */
export function inverseOf(t: Affine): (x: number, y: number) => Point {
  const determinant = t[1] * t[5] - t[2] * t[4];
  return (x, y) => [
    ((x - t[0]) * t[5] - (y - t[3]) * t[2]) / determinant,
    ((y - t[3]) * t[1] - (x - t[0]) * t[4]) / determinant,
  ];
}

export function pixelSize({ transform: t }: Grid): Point {
  return [Math.hypot(t[1], t[4]), Math.hypot(t[2], t[5])];
}

export function whole({ width, height }: Size): Window {
  return { x: 0, y: 0, width, height };
}

export function area({ width, height }: Size): number {
  return width * height;
}

export function cornersOf(grid: Grid): Point[] {
  const { width, height, transform } = grid;
  return [
    apply(transform, 0, 0),
    apply(transform, width, 0),
    apply(transform, width, height),
    apply(transform, 0, height),
  ];
}

export function extentOf(grid: Grid): BBox {
  return boundsOfPaths([cornersOf(grid)]);
}

export function cropGrid({ transform: t, crs }: Grid, { x, y, width, height }: Window): Grid {
  const [left, top] = apply(t, x, y);
  return { width, height, crs, transform: [left, t[1], t[2], top, t[4], t[5]] };
}

/** The same extent in another number of pixels. */
export function resizeGrid(grid: Grid, { width, height }: Size): Grid {
  const [t, sx, sy] = [grid.transform, grid.width / width, grid.height / height];
  return {
    width,
    height,
    crs: grid.crs,
    transform: [t[0], t[1] * sx, t[2] * sy, t[3], t[4] * sx, t[5] * sy],
  };
}

/** Pixels exactly `factor` times as large. The last row and column may overhang. */
export function coarsenGrid(grid: Grid, factor: number): Grid {
  const exact = resizeGrid(grid, { width: grid.width / factor, height: grid.height / factor });
  return { ...exact, width: Math.ceil(exact.width), height: Math.ceil(exact.height) };
}

/** The size whose longer side is at most `longest`, in the same proportions. */
export function fitSize({ width, height }: Size, longest: number): Size {
  const scale = Math.max(1, Math.max(width, height) / longest);
  return { width: Math.max(1, Math.round(width / scale)), height: Math.max(1, Math.round(height / scale)) };
}

export function intersect(a: Window, b: Window): Window | null {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const [width, height] = [
    Math.min(a.x + a.width, b.x + b.width) - x,
    Math.min(a.y + a.height, b.y + b.height) - y,
  ];
  return width > 0 && height > 0 ? { x, y, width, height } : null;
}

export function expand({ x, y, width, height }: Window, margin: number): Window {
  return { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin };
}

/** The smallest window of whole pixels that covers bounds given in pixels. A point gets the pixel that holds it. */
export function coveringWindow([minX, minY, maxX, maxY]: BBox): Window {
  const [x, y] = [Math.floor(minX + SNAP), Math.floor(minY + SNAP)];
  return {
    x,
    y,
    width: Math.max(1, Math.ceil(maxX - SNAP) - x),
    height: Math.max(1, Math.ceil(maxY - SNAP) - y),
  };
}

/** The pixels of `grid` that cover `other`, a grid in the same CRS. */
export function windowOver(grid: Grid, other: Grid): Window {
  const toPixel = inverseOf(grid.transform);
  return coveringWindow(boundsOfPaths([cornersOf(other).map(([x, y]) => toPixel(x, y))]));
}

/** Where `other` lies in `grid`, if the two have the very same pixels. */
export function alignedWindow(grid: Grid, other: Grid): Window | null {
  if (grid.crs?.name !== other.crs?.name) return null;
  const window = windowOver(grid, other);
  if (window.width !== other.width || window.height !== other.height) return null;
  const [here, there] = [cornersOf(cropGrid(grid, window)), cornersOf(other)];
  const tolerance = SNAP * Math.min(...pixelSize(grid));
  return here.every(([x, y], index) => Math.hypot(x - there[index][0], y - there[index][1]) <= tolerance)
    ? window
    : null;
}

/** The cells of a lattice of `size`, anchored at (0, 0), cut to `window`; row after row. */
export function* piecesOf(window: Window, { width, height }: Size): Generator<Window> {
  for (let y = Math.floor(window.y / height) * height; y < window.y + window.height; y += height) {
    for (let x = Math.floor(window.x / width) * width; x < window.x + window.width; x += width) {
      yield intersect(window, { x, y, width, height })!;
    }
  }
}

export function square(side: number): Size {
  return { width: side, height: side };
}
