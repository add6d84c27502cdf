import { badSource } from '../base/errors.js';
import { boundsOfPaths } from './geometry/bounds.js';
import type { Point, Transformer } from './projection.js';

/** Solves in place by Gaussian elimination. Each row ends with two right-hand sides, which become the solutions. */
function solve(rows: Float64Array[]): void {
  const size = rows.length;
  for (let column = 0; column < size; column++) {
    let best = column;
    for (let row = column + 1; row < size; row++)
      if (Math.abs(rows[row][column]) > Math.abs(rows[best][column])) best = row;
    [rows[column], rows[best]] = [rows[best], rows[column]];
    const pivot = rows[column];
    if (!(Math.abs(pivot[column]) > 1e-13))
      throw badSource('The control points repeat or lie on one line, so they fix no position.');
    for (let k = size + 1; k >= column; k--) pivot[k] /= pivot[column];
    for (const row of rows) {
      const factor = row[column];
      if (row !== pivot && factor !== 0) for (let k = column; k < size + 2; k++) row[k] -= factor * pivot[k];
    }
  }
}

function radial(dx: number, dy: number): number {
  const squared = dx * dx + dy * dy;
  return squared > 0 ? squared * Math.log(squared) : 0;
}

/** The thin-plate spline that takes each of `from` exactly to its place in `to`. */
export function thinPlateSpline(from: Point[], to: Point[]): Transformer {
  const [minX, minY, maxX, maxY] = boundsOfPaths([from]);
  const span = Math.max(maxX - minX, maxY - minY);
  const us = Float64Array.from(from, ([x]) => (x - minX) / span);
  const vs = Float64Array.from(from, ([, y]) => (y - minY) / span);
  const count = from.length;
  const rows = to.map((target, i) =>
    Float64Array.of(...us.map((u, j) => radial(u - us[i], vs[j] - vs[i])), 1, us[i], vs[i], ...target),
  );
  for (const moments of [us.map(() => 1), us, vs]) rows.push(Float64Array.of(...moments, 0, 0, 0, 0, 0));
  solve(rows);
  const [a, b] = [count + 3, count + 4].map((column) => Float64Array.from(rows, (row) => row[column]));

  return (x, y) => {
    const [u, v] = [(x - minX) / span, (y - minY) / span];
    let first = a[count] + a[count + 1] * u + a[count + 2] * v;
    let second = b[count] + b[count + 1] * u + b[count + 2] * v;
    for (let i = 0; i < count; i++) {
      const weight = radial(u - us[i], v - vs[i]);
      first += a[i] * weight;
      second += b[i] * weight;
    }
    return [first, second];
  };
}
