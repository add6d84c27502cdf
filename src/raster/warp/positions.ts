import { area, intersect, piecesOf, square, type Window } from '../../geo/grid.js';
import type { Point, Transformer } from '../../geo/projection.js';

/** For each pixel of a window, where it falls in the source, in the source's pixels; NaN where it has no place. */
export interface Positions {
  xs: Float64Array;
  ys: Float64Array;
}

/** Top left, top right, bottom left, bottom right. */
type Corners = [Point, Point, Point, Point];

/** The same, as squares within which positions are bilinear between those of the corners. */
export interface Mesh {
  window: Window;
  cells: { cell: Window; corners: Corners }[];
}

const CELL = 128;
/** Of a cell's midpoints from what its corners predict. Its quarters, which are what is used, err a quarter as much. */
const TOLERANCE = 0.04;
/** A cell this small whose points all have no place is taken to have none. */
const SMALLEST_VOID = 8;
/** Where a cell is checked: its five midpoints, and one more that no symmetry can hide an error from. */
const PROBES = [
  [0.5, 0],
  [0, 0.5],
  [0.5, 0.5],
  [1, 0.5],
  [0.5, 1],
  [0.25, 0.25],
];

function between([a, b, c, d]: Corners, u: number, v: number): Point {
  const along = (axis: number): number =>
    (a[axis] * (1 - u) + b[axis] * u) * (1 - v) + (c[axis] * (1 - u) + d[axis] * u) * v;
  return [along(0), along(1)];
}

/**
 * Maps a few points exactly, halving cells until interpolating between them is good to about a hundredth of a
 * pixel. Cells are anchored on the grid and not on the window, so an image read in pieces equals one read whole.
 * `offset` is 0.5 for pixels' centres and 0 for their corners.
 */
export function meshOf(mapping: Transformer, window: Window, offset: number): Mesh {
  const cells: Mesh['cells'] = [];
  const map = (x: number, y: number): Point => mapping(x + offset, y + offset);

  function refine(x: number, y: number, side: number, corners: Corners, settled: boolean): void {
    const cell = { x, y, width: side, height: side };
    if (!intersect(cell, window)) return;
    const [a, b, c, d] = corners;
    if (settled || side === 1) return void cells.push({ cell, corners: side === 1 ? [a, a, a, a] : corners });
    const probes = PROBES.map(([u, v]) => map(x + u * side, y + v * side));
    const [top, left, centre, right, bottom] = probes;
    const smooth = PROBES.every(([u, v], index) =>
      between(corners, u, v).every((expected, axis) => Math.abs(probes[index][axis] - expected) <= TOLERANCE),
    );
    const nowhere = side <= SMALLEST_VOID && [...corners, ...probes].every(([first]) => Number.isNaN(first));
    const quarters: Corners[] = [
      [a, top, left, centre],
      [top, b, centre, right],
      [left, centre, c, bottom],
      [centre, right, bottom, d],
    ];
    quarters.forEach((quarter, index) =>
      refine(
        x + ((index % 2) * side) / 2,
        y + ((index >> 1) * side) / 2,
        side / 2,
        quarter,
        smooth || nowhere,
      ),
    );
  }

  for (const piece of piecesOf(window, square(CELL))) {
    const [x, y] = [Math.floor(piece.x / CELL) * CELL, Math.floor(piece.y / CELL) * CELL];
    refine(x, y, CELL, [map(x, y), map(x + CELL, y), map(x, y + CELL), map(x + CELL, y + CELL)], false);
  }
  return { window, cells };
}

/** `count` pixels of one row, from the `at`th of the window, which lie at (x, y) + step * (dx, dy) from `firstStep` on. */
export type RunVisitor = (
  at: number,
  firstStep: number,
  count: number,
  x: number,
  y: number,
  dx: number,
  dy: number,
) => void;

export function forEachRun({ window, cells }: Mesh, visit: RunVisitor): void {
  for (const { cell, corners } of cells) {
    const [[a, b, c, d], part] = [corners, intersect(cell, window)!];
    for (let row = part.y; row < part.y + part.height; row++) {
      const v = (row - cell.y) / cell.height;
      const x = a[0] + (c[0] - a[0]) * v;
      const y = a[1] + (c[1] - a[1]) * v;
      const dx = (b[0] + (d[0] - b[0]) * v - x) / cell.width;
      const dy = (b[1] + (d[1] - b[1]) * v - y) / cell.width;
      visit((row - window.y) * window.width + part.x - window.x, part.x - cell.x, part.width, x, y, dx, dy);
    }
  }
}

/** For each cell, the positions of the corners of its share of the window, which bound all of its own. */
export function outlinesOf({ window, cells }: Mesh): Point[][] {
  return cells.map(({ cell, corners }) => {
    const { x, y, width, height } = intersect(cell, window)!;
    return [x, x + width - 1].flatMap((column) =>
      [y, y + height - 1].map((row) =>
        between(corners, (column - cell.x) / cell.width, (row - cell.y) / cell.height),
      ),
    );
  });
}

export function positionsOf(mesh: Mesh): Positions {
  const [xs, ys] = [new Float64Array(area(mesh.window)), new Float64Array(area(mesh.window))];
  forEachRun(mesh, (at, firstStep, count, x, y, dx, dy) => {
    for (let step = firstStep; step < firstStep + count; step++, at++) {
      xs[at] = x + dx * step;
      ys[at] = y + dy * step;
    }
  });
  return { xs, ys };
}
