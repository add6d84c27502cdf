import { badInput } from '../../base/errors.js';
import { parseCrs, utmAt, WGS84, type Crs } from '../../geo/crs.js';
import { cropGrid, extentOf, pixelSize, type Affine, type Grid } from '../../geo/grid.js';
import { suggestGrid } from '../../geo/outline.js';
import { fromPixels } from '../../geo/placement.js';
import type { Description } from '../description.js';
import { isUsable } from '../tiff/georeference.js';
import { windowsOf } from './overlap.js';

/** GBDX's limit, each way: on enlarging the image, and on reducing its coarsest overview. */
const MOST_RESAMPLING = 10;

export interface Target {
  /** Also "UTM", for the zone of the image's centre. Default: its own, or EPSG:4326 for a raw image. */
  crs?: string;
  gsd?: number;
  /** As Java lists it: pixel width, the two rotations, pixel height, and the origin's x and y. */
  matrix?: number[];
}

function crsFor(input: Description, name: string | undefined): Crs | null {
  if (name === undefined) return input.grid.crs ?? (input.model ? WGS84 : null);
  if (name.toUpperCase() !== 'UTM') return parseCrs(name);
  return utmAt(...fromPixels(input, WGS84)(input.grid.width / 2, input.grid.height / 2));
}

function checkGsd(gsd: number, native: number, { coarsest }: Description, crs: Crs | null): void {
  const [least, most] = [native / MOST_RESAMPLING, native * Math.max(1, coarsest.scale) * MOST_RESAMPLING];
  if (gsd >= least * (1 - 1e-9) && gsd <= most * (1 + 1e-9)) return;
  const [from, to, own] = [least, most, native].map((value) => Number(value.toPrecision(4)));
  const units = crs?.geographic ? 'degrees' : 'the units of the projection';
  throw badInput(
    `"gsd" is ${gsd}, and must be from ${from} to ${to}: within ten times the image's own ${own} and its coarsest overview. It is in ${units}.`,
  );
}

/** The matrix's pixels over the image. Its origin is kept where it is near enough to have been meant for this image. */
function gridOfMatrix(input: Description, crs: Crs | null, [a, d, b, e, x, y]: number[]): Grid {
  const transform: Affine = [x, a, b, y, d, e];
  const lattice = { width: 1, height: 1, transform, crs };
  const window = isUsable(transform) ? windowsOf(input, lattice).at(0) : undefined;
  if (!window)
    throw badInput(
      `The pixel-to-world transform [${[a, d, b, e, x, y].join(', ')}] does not cover the image.`,
    );
  const near = Math.abs(window.x) < window.width && Math.abs(window.y) < window.height;
  return cropGrid(
    lattice,
    near ? { x: 0, y: 0, width: window.x + window.width, height: window.y + window.height } : window,
  );
}

function ownGridWith(input: Description, gsd: number): Grid {
  const [minX, minY, maxX, maxY] = extentOf(input.grid);
  const count = (length: number): number => Math.max(1, Math.round(length / gsd));
  return {
    width: count(maxX - minX),
    height: count(maxY - minY),
    crs: input.grid.crs,
    transform: [minX, gsd, 0, maxY, 0, -gsd],
  };
}

/** `height` is that of the ground under a raw image, above the ellipsoid. */
export function targetGrid(input: Description, { crs: name, gsd, matrix }: Target, height?: number): Grid {
  const crs = crsFor(input, name);
  const own = crs === null || crs.name === input.grid.crs?.name;
  const native = own ? input.grid : suggestGrid(input, crs, undefined, height);
  if (gsd === undefined && matrix === undefined) return native;
  checkGsd(matrix ? Math.hypot(matrix[0], matrix[1]) : gsd!, pixelSize(native)[0], input, crs);
  if (matrix) return gridOfMatrix(input, crs, matrix);
  return own ? ownGridWith(input, gsd!) : suggestGrid(input, crs, gsd, height);
}
