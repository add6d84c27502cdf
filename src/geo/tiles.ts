import { badInput } from '../base/errors.js';
import { WEB_MERCATOR } from './crs.js';
import type { Grid } from './grid.js';

export const TILE_SIZE = 256;
export const MAX_ZOOM = 30;

/** The width of the web-mercator world, in metres. */
export const WORLD = 2 * Math.PI * 6378137;

export interface TileAddress {
  z: number;
  x: number;
  y: number;
}

export function checkTile({ z, x, y }: TileAddress): void {
  if (
    ![z, x, y].every((value) => Number.isInteger(value) && value >= 0) ||
    z > MAX_ZOOM ||
    Math.max(x, y) >= 2 ** z
  ) {
    throw badInput(
      `There is no tile ${z}/${x}/${y}. z is from 0 to ${MAX_ZOOM}, and x and y are from 0 to 2^z - 1.`,
    );
  }
}

export function tileGrid({ z, x, y }: TileAddress): Grid {
  const side = WORLD / 2 ** z;
  const pixel = side / TILE_SIZE;
  return {
    width: TILE_SIZE,
    height: TILE_SIZE,
    crs: WEB_MERCATOR,
    transform: [x * side - WORLD / 2, pixel, 0, WORLD / 2 - y * side, 0, -pixel],
  };
}

/** The zoom, with its fraction, whose pixels are `metres` wide on the mercator plane. */
export function zoomOf(metres: number): number {
  return Math.log2(WORLD / TILE_SIZE / metres);
}
