import type { Position } from 'geojson';
import type { Parts } from './geometry/parts.js';
import type { Window } from './grid.js';

/** Marks the pixels whose centres lie in a polygon: between each pair of edge crossings along a row. */
function fillPolygon(rings: Position[][], { x, y, width, height }: Window, mask: Uint8Array): void {
  const crossings: (number[] | undefined)[] = new Array<undefined>(height);
  for (const ring of rings) {
    for (let i = 0, previous = ring.length - 1; i < ring.length; previous = i++) {
      const downwards = ring[previous][1] < ring[i][1];
      const top = ring[downwards ? previous : i];
      const bottom = ring[downwards ? i : previous];
      const slope = (bottom[0] - top[0]) / (bottom[1] - top[1]);
      const end = Math.min(y + height, Math.ceil(bottom[1] - 0.5));
      for (let row = Math.max(y, Math.ceil(top[1] - 0.5)); row < end; row++) {
        (crossings[row - y] ??= []).push(Math.floor(top[0] + (row + 0.5 - top[1]) * slope + 0.5) - x);
      }
    }
  }
  for (let row = 0; row < height; row++) {
    const columns = crossings[row];
    if (!columns) continue;
    // Most rows cross twice, and a call to `sort` would take longer than filling them.
    if (columns.length > 2) columns.sort((a, b) => a - b);
    for (let i = 1; i < columns.length; i += 2) {
      const from = Math.max(0, Math.min(columns[i - 1], columns[i]));
      const to = Math.min(width, Math.max(columns[i - 1], columns[i]));
      if (from < to) mask.fill(1, row * width + from, row * width + to);
    }
  }
}

/** Marks every pixel that a path passes through. */
function touchPath(path: Position[], { x, y, width, height }: Window, mask: Uint8Array): void {
  for (let i = 0; i < Math.max(1, path.length - 1); i++) {
    const ends = [path[i], path[i + 1] ?? path[i]];
    const [[x0, y0], [x1, y1]] = ends[0][1] <= ends[1][1] ? ends : ends.reverse();
    const last = Math.min(y + height - 1, Math.max(Math.floor(y0), Math.ceil(y1) - 1));
    for (let row = Math.max(y, Math.floor(y0)); row <= last; row++) {
      const at = (level: number): number =>
        x0 + ((x1 - x0) * (Math.max(y0, Math.min(y1, level)) - y0)) / (y1 - y0);
      const [a, b] = y0 === y1 ? [x0, x1] : [at(row), at(row + 1)];
      const left = Math.floor(Math.min(a, b));
      const [from, to] = [
        Math.max(0, left - x),
        Math.min(width, Math.max(left + 1, Math.ceil(Math.max(a, b))) - x),
      ];
      if (from < to) mask.fill(1, (row - y) * width + from, (row - y) * width + to);
    }
  }
}

/** 1 for the pixels of `window` whose centres lie in a shape's polygons, or that its points and lines touch. */
export function rasterize(shape: Parts, window: Window): Uint8Array {
  const mask = new Uint8Array(window.width * window.height);
  for (const rings of shape.polygons) fillPolygon(rings, window, mask);
  for (const path of [...shape.lines, ...shape.points.map((point) => [point])]) touchPath(path, window, mask);
  return mask;
}

/** The same shape with its polygons as outlines, so that it takes the pixels that they touch. */
export function outlined({ points, lines, polygons }: Parts): Parts {
  return { points, lines: [...lines, ...polygons.flat()], polygons: [] };
}
