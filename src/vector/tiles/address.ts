import type { Position } from 'geojson';
import { badInput } from '../../base/errors.js';
import type { BBox } from '../../geo/geometry/bounds.js';

/** A tile's width in its own units, and how far past its edges shapes are kept, so that strokes join up. */
export const EXTENT = 4096;
export const BUFFER = 64;

const MAX_ZOOM = 30;

/** A web-mercator tile, with y growing southwards. */
export interface TileAddress {
  z: number;
  x: number;
  y: number;
}

export function parseTileAddress(...parts: [z: string, x: string, y: string]): TileAddress {
  const [z, x, y] = parts.map((part) => (/^\d+$/.test(part) ? Number(part) : NaN));
  if (z <= MAX_ZOOM && x < 2 ** z && y < 2 ** z) return { z, x, y };
  throw badInput(
    `There is no tile ${parts.join('/')}. The zoom runs to ${MAX_ZOOM}, and x and y to 2^zoom - 1.`,
  );
}

/** In degrees, with the buffer. */
export function tileBounds({ z, x, y }: TileAddress): BBox {
  const margin = BUFFER / EXTENT;
  const lon = (column: number): number => Math.max(-180, Math.min(180, (column / 2 ** z) * 360 - 180));
  const lat = (row: number): number =>
    (Math.atan(Math.sinh(Math.PI * (1 - (2 * row) / 2 ** z))) * 180) / Math.PI;
  return [lon(x - margin), lat(y + 1 + margin), lon(x + 1 + margin), lat(y - margin)];
}

/** From degrees to the tile's units. The poles, which lie at infinity, are drawn in. */
export function tileProjection({ z, x, y }: TileAddress): (position: Position) => Position {
  return ([lon, lat]) => {
    const mercator = Math.asinh(Math.tan((Math.max(-89, Math.min(89, lat)) * Math.PI) / 180));
    return [
      (((lon + 180) / 360) * 2 ** z - x) * EXTENT,
      (((1 - mercator / Math.PI) / 2) * 2 ** z - y) * EXTENT,
    ];
  };
}
