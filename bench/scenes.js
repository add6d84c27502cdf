import { existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseCrs, WGS84 } from '../dist/geo/crs.js';
import { transformer } from '../dist/geo/transformer.js';

export const SIDE = 8192;
/** The zoom whose pixels, 0.46 m here, are nearest the scenes' 0.5 m. */
export const ZOOM = 18;

const toDegrees = transformer(parseCrs('EPSG:32613'), WGS84);

/** The longitude and latitude of a pixel of any scene. */
export const placeOf = (column, row) => toDegrees(480_000 + column / 2, 4_450_000 - row / 2);

/** The path of a synthetic scene or delivery, alone in its folder. It is generated once. */
export async function synthetic(bench, kind, side = SIDE) {
  const path = join(bench.folder, `${kind}-${side}`, kind === 'scene' ? 'scene.tif' : kind);
  mkdirSync(dirname(path), { recursive: true });
  if (!existsSync(path)) await bench.python('bench/peers/scenes.py', kind, path, side);
  return path;
}

/** The tiles that lie wholly inside a scene, as rows of [z, x, y]. */
export function tileRows(side = SIDE) {
  const tileOf = ([lon, lat]) =>
    [(lon + 180) / 360, (1 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / Math.PI) / 2].map((share) =>
      Math.floor(share * 2 ** ZOOM),
    );
  const [[left, top], [right, bottom]] = [placeOf(30, 30), placeOf(side - 30, side - 30)].map(tileOf);
  return Array.from({ length: bottom - top - 1 }, (_, row) =>
    Array.from({ length: right - left - 1 }, (_, column) => [ZOOM, left + 1 + column, top + 1 + row]),
  );
}

export const tileUrl = (template, tile) => template.replace('{z}/{x}/{y}', tile.join('/'));
