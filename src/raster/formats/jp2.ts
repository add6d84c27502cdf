import { badSource, SwathError, unsupported } from '../../base/errors.js';
import { fileName, type Blob } from '../../blob/blob.js';
import { IDENTITY } from '../../geo/grid.js';
import { typeWith } from '../dataType.js';
import { numberedBands } from '../description.js';
import { readDirectories } from '../tiff/directories.js';
import { georeferenceOf, type Georeference } from '../tiff/georeference.js';
import { infoOf, type Dataset, type Level } from './dataset.js';

const MARKER = { coding: 0xff52, tileLengths: 0xff55, packetLengths: 0xff57, tile: 0xff90 };
const GEOJP2 = 'b14bf8bd083d4b43a5ae8cd7d5a6ce03';
const MOST_TILE_PARTS = 65_535;

export function isJp2(start: Buffer): boolean {
  return start.toString('hex', 0, 8) === '0000000c6a502020';
}

/** Where the codestream starts, and the georeferencing of a GeoJP2 box, which holds a GeoTIFF of one pixel. */
async function readBoxes(blob: Blob): Promise<{ start: number; place?: Georeference }> {
  let place: Georeference | undefined;
  for (let offset = 0, boxes = 0; boxes < 1000; boxes++) {
    const box = await blob.read(offset, 24);
    const long = box.readUInt32BE(0) === 1;
    const length = long ? Number(box.readBigUInt64BE(8)) : box.readUInt32BE(0);
    if (box.toString('latin1', 4, 8) === 'jp2c') return { start: offset + (long ? 16 : 8), place };
    if (box.toString('hex', 8, 24) === GEOJP2) {
      const inner = offset + 24;
      const [directory] = await readDirectories({
        ...blob,
        size: length - 24,
        read: (at, count) => blob.read(inner + at, count),
      });
      place = georeferenceOf(directory, fileName(blob.location));
    }
    offset += length;
  }
  throw new RangeError('no codestream');
}

async function readCodestream(blob: Blob, start: number): Promise<Level[]> {
  // The main header, without its indexes of all the tiles: each tile is decoded as a stream of its own.
  const segments = [await blob.read(start, 2)];
  let offset = start + 2;
  for (
    let head = await blob.read(offset, 4);
    head.readUInt16BE(0) !== MARKER.tile;
    head = await blob.read(offset, 4)
  ) {
    const length = 2 + head.readUInt16BE(2);
    if (head[0] !== 0xff || segments.length > 1000) throw new RangeError('not a marker');
    if (![MARKER.tileLengths, MARKER.packetLengths].includes(head.readUInt16BE(0)))
      segments.push(await blob.read(offset, length));
    offset += length;
  }
  const size = segments[1];
  const [width, height, left, top, tileWidth, tileHeight] = [6, 10, 14, 18, 22, 26].map((at) =>
    size.readUInt32BE(at),
  );
  const [bandCount, bits] = [size.readUInt16BE(38), (size[40] & 0x7f) + 1];
  if (left > 0 || top > 0 || bits > 16 || bandCount !== 1) {
    throw unsupported(
      `${fileName(blob.location)} is not a JPEG 2000 of one band and up to 16 bits, which is all that Swath reads. Convert it with gdal_translate.`,
    );
  }
  const tileCount = Math.ceil(width / tileWidth) * Math.ceil(height / tileHeight);
  if (!(tileCount > 0 && tileCount <= MOST_TILE_PARTS)) throw new RangeError('too many tiles');

  const parts = Array.from({ length: tileCount }, (): [number, number][] => []);
  for (let count = 0; count < MOST_TILE_PARTS; count++) {
    const head = await blob.read(offset, 12);
    if (head.readUInt16BE(0) !== MARKER.tile) break;
    const length = head.readUInt32BE(6) || blob.size - 2 - offset;
    parts[head.readUInt16BE(4)].push([offset, length]);
    offset += length;
  }
  if (parts.some((tile) => tile.length === 0)) throw new RangeError('a tile is missing');

  const block = { width: Math.min(width, tileWidth), height: Math.min(height, tileHeight) };
  const resolutions = segments.find((segment) => segment.readUInt16BE(0) === MARKER.coding)![9] + 1;
  return Array.from({ length: resolutions }, (_, reduction) => reduction)
    .filter(
      (reduction) =>
        tileCount === 1 || (tileWidth % 2 ** reduction === 0 && tileHeight % 2 ** reduction === 0),
    )
    .map((reduction): Level => {
      const reduce = (length: number): number => Math.ceil(length / 2 ** reduction);
      const dataType = typeWith(size[40] & 0x80 ? 'signed' : 'unsigned', bits)!;
      return {
        image: {
          file: infoOf(blob),
          width: reduce(width),
          height: reduce(height),
          bandCount,
          dataType,
          bits: bits > 8 ? 16 : 8,
          padded: false,
          planar: false,
          littleEndian: true,
          compression: 'jpeg2000',
          predictor: 1,
          block: { width: reduce(block.width), height: reduce(block.height) },
          offsets: Float64Array.from(parts, ([[at]]) => at),
          lengths: Float64Array.from(parts, ([[, length]]) => length),
          tables: Buffer.concat(segments),
          jpeg2000: { parts, reduction },
        },
      };
    });
}

/** JPEG 2000 is read in place: its tiles are the blocks, and its resolutions the overviews. */
export async function readJp2(blob: Blob): Promise<Dataset> {
  try {
    const { start, place } = await readBoxes(blob);
    const levels = await readCodestream(blob, start);
    const { width, height } = levels[0].image;
    return {
      levels,
      grid: { width, height, transform: place?.transform ?? IDENTITY, crs: place?.crs ?? null },
      bands: numberedBands(1),
      metadata: {},
    };
  } catch (error) {
    if (error instanceof SwathError) throw error;
    throw badSource(
      `${fileName(blob.location)} is truncated or corrupt: its JPEG 2000 structure cannot be read. Copy it again.`,
    );
  }
}
