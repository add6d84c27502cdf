import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import sharp from 'sharp';
import { parseCrs } from '../../src/geo/crs.js';
import type { Affine } from '../../src/geo/grid.js';
import { DATA_TYPES, type DataType } from '../../src/raster/dataType.js';
import { blockTiff } from '../../src/raster/export/blockTiff.js';
import type { Server } from '../support/server.js';

export function put(path: string, content: string | Uint8Array) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

export function rows(height: number, width: number, value: (x: number, y: number) => number) {
  return Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => value(x, y)));
}

interface TiffOptions {
  dataType?: DataType;
  crs?: string | null;
  transform?: Affine;
  nodata?: number;
  names?: string[];
}

/** Writes a synthetic GeoTIFF from [band][row][column]. By default its pixels are 0.01 degree, from 10 E, 50 N. */
export async function writeTiff(path: string, values: number[][][], options: TiffOptions = {}) {
  const {
    dataType = 'UINT16',
    crs = 'EPSG:4326',
    transform = [10, 0.01, 0, 50, 0, -0.01],
    nodata,
    names = [],
  } = options;
  const size = { width: values[0][0].length, height: values[0].length };
  const bands = values.map((band) =>
    new DATA_TYPES[dataType].array(size.width * size.height).map(
      (_, at) => band[Math.floor(at / size.width)][at % size.width],
    ),
  );
  const masks = values.map((band) =>
    nodata === undefined ? null : Uint8Array.from(band.flat(), (value) => Number(value !== nodata)),
  );
  const grid = { ...size, transform, crs: crs === null ? null : parseCrs(crs) };
  put(
    path,
    await blockTiff(
      { grid, dataType, nodata, bands: values.map((_, index) => ({ name: names[index] ?? `b${index}` })) },
      { ...size, bands, masks },
    ),
  );
}

/** A TIFF of one strip, with exactly the tags given: SHORTs, or DOUBLEs for the model tags. */
export function rawTiff(tags: Record<number, number[]>, strip: Uint8Array, littleEndian = true) {
  const entries = Object.entries({ ...tags, 273: [8], 279: [strip.length] }).map(([tag, values]) => ({
    tag: Number(tag),
    values,
  }));
  const view = new DataView(new ArrayBuffer(strip.length + 2048));
  const directory = 8 + strip.length + (strip.length % 2);
  let extra = directory + 6 + 12 * entries.length;
  view.setUint16(0, littleEndian ? 0x4949 : 0x4d4d);
  view.setUint16(2, 42, littleEndian);
  view.setUint32(4, directory, littleEndian);
  new Uint8Array(view.buffer).set(strip, 8);
  view.setUint16(directory, entries.length, littleEndian);
  entries.forEach(({ tag, values }, index) => {
    const [at, size] = [directory + 2 + 12 * index, tag === 33550 || tag === 33922 ? 8 : 2];
    const inline = values.length * size <= 4;
    view.setUint16(at, tag, littleEndian);
    view.setUint16(at + 2, size === 8 ? 12 : 3, littleEndian);
    view.setUint32(at + 4, values.length, littleEndian);
    if (!inline) view.setUint32(at + 8, extra, littleEndian);
    values.forEach((value, position) =>
      view[size === 8 ? 'setFloat64' : 'setUint16'](
        (inline ? at + 8 : extra) + position * size,
        value,
        littleEndian,
      ),
    );
    if (!inline) extra += values.length * size;
  });
  return Buffer.from(view.buffer, 0, extra);
}

/** A query for the last of a chain of fields, each inside the one before. */
export function nested(...fields: string[]) {
  return `{ ${fields.join(' { ')}${' }'.repeat(fields.length)}`;
}

/** The value of the last of a chain of fields: `ask(server, 'image(id: "a")', 'ndvi', 'url')`. */
export async function ask(server: Pick<Server, 'query'>, ...fields: string[]) {
  return fields.reduce(
    (value, field) => value?.[/^\w+/.exec(field)![0]],
    await server.query(nested(...fields)),
  );
}

export const file = (path: string) => `fileImage(path: ${JSON.stringify(path)})`;
export const image = (id: string, more = '') => `image(id: ${JSON.stringify(id)} ${more})`;

export async function download(url: string) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${response.status} ${await response.text()}`);
  return Buffer.from(await response.arrayBuffer());
}

/** A picture's size, and its [r, g, b, a] at a column and row. */
export async function decode(picture: Uint8Array) {
  const { data, info } = await sharp(picture).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  const at = (x: number, y: number) => [
    ...data.subarray(4 * (y * info.width + x), 4 * (y * info.width + x + 1)),
  ];
  return { width: info.width, height: info.height, data, at };
}

/** The URL of the tile that holds a place, by OpenStreetMap's formula. */
export function tileAt(template: string, lon: number, lat: number, z: number) {
  const x = Math.floor(((lon + 180) / 360) * 2 ** z);
  const y = Math.floor(((1 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / Math.PI) / 2) * 2 ** z);
  return { z, x, y, url: template.replace('{z}/{x}/{y}', `${z}/${x}/${y}`) };
}
