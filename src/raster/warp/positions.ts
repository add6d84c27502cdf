import { area, intersect, piecesOf, square, type Window } from '../../geo/grid.js';
import type { Point, Transformer } from '../../geo/projection.js';

/** For each pixel of a window, where it falls in the source, in the source's pixels; NaN where it has no place. */
export interface Positions {
  xs: Float64Array;
  ys: Float64Array;
}

const CELL = 128;
/** Of a cell's midpoints from what its corners predict. Its quarters, which are what is used, err a quarter as much. */
const TOLERANCE = 0.04;
/** A cell this small whose nine points all have no place is taken to have none. */
const SMALLEST_VOID = 8;

/** Top left, top right, bottom left, bottom right. */
type Corners = [Point, Point, Point, Point];

function errorAt(actual: Point, [a, b, c, d]: Corners, u: number, v: number): number {
  const miss = (axis: number): number =>
    Math.abs(
      actual[axis] - ((a[axis] * (1 - u) + b[axis] * u) * (1 - v) + (c[axis] * (1 - u) + d[axis] * u) * v),
    );
  return Math.max(miss(0), miss(1));
}

function interpolate({ xs, ys }: Positions, window: Window, cell: Window, [a, b, c, d]: Corners): void {
  const part = intersect(cell, window);
  if (!part) return;
  for (let row = part.y; row < part.y + part.height; row++) {
    const v = (row - cell.y) / cell.height;
    const x = a[0] + (c[0] - a[0]) * v;
    const y = a[1] + (c[1] - a[1]) * v;
    const dx = (b[0] + (d[0] - b[0]) * v - x) / cell.width;
    const dy = (b[1] + (d[1] - b[1]) * v - y) / cell.width;
    let at = (row - window.y) * window.width + part.x - window.x;
    for (let step = part.x - cell.x, end = step + part.width; step < end; step++, at++) {
      xs[at] = x + dx * step;
      ys[at] = y + dy * step;
    }
  }
}

/**
 * Maps a few points exactly and interpolates between them, halving cells until that is good to about a hundredth of
 * a pixel. Cells are anchored on the grid and not on the window, so an image read in pieces equals one read whole.
 * `offset` is 0.5 for pixels' centres and 0 for their corners.
 */
export function positionsOf(mapping: Transformer, window: Window, offset: number): Positions {
  const positions = { xs: new Float64Array(area(window)), ys: new Float64Array(area(window)) };
  const map = (x: number, y: number): Point => mapping(x + offset, y + offset);

  function refine(x: number, y: number, side: number, corners: Corners): void {
    const cell = { x, y, width: side, height: side };
    if (!intersect(cell, window)) return;
    const [a, b, c, d] = corners;
    if (side === 1) return interpolate(positions, window, cell, [a, a, a, a]);
    const half = side / 2;
    const fractions = [
      [0.5, 0],
      [0, 0.5],
      [0.5, 0.5],
      [1, 0.5],
      [0.5, 1],
      [0.25, 0.25],
    ];
    const probes = fractions.map(([u, v]) => map(x + u * side, y + v * side));
    const [top, left, centre, right, bottom] = probes;
    const smooth = probes.every(
      (probe, index) => errorAt(probe, corners, fractions[index][0], fractions[index][1]) <= TOLERANCE,
    );
    const nowhere = side <= SMALLEST_VOID && [...corners, ...probes].every(([first]) => Number.isNaN(first));
    const quarters: Corners[] = [
      [a, top, left, centre],
      [top, b, centre, right],
      [left, centre, c, bottom],
      [centre, right, bottom, d],
    ];
    quarters.forEach((quarter, index) => {
      const [qx, qy] = [x + (index % 2) * half, y + (index >> 1) * half];
      if (smooth || nowhere)
        interpolate(positions, window, { x: qx, y: qy, width: half, height: half }, quarter);
      else refine(qx, qy, half, quarter);
    });
  }

  for (const piece of piecesOf(window, square(CELL))) {
    const [x, y] = [Math.floor(piece.x / CELL) * CELL, Math.floor(piece.y / CELL) * CELL];
    refine(x, y, CELL, [map(x, y), map(x + CELL, y), map(x, y + CELL), map(x + CELL, y + CELL)]);
  }
  return positions;
}
