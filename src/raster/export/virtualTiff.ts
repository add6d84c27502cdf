import { area } from '../../geo/grid.js';
import { DATA_TYPES } from '../dataType.js';
import type { Description } from '../description.js';
import type { Image } from '../graph/image.js';
import { inOrder } from '../pool/inOrder.js';
import type { Pixels } from '../pool/pool.js';
import type { PlainTileArguments } from './plainTile.js';
import { emptyLevels, needsMaskBand, tiffHeader, type TiffLevel } from './tiffHeader.js';

/** An uncompressed GeoTIFF, whose every offset is known before any pixel is. The coarsest overview comes first. */
export interface VirtualTiff {
  header: Buffer;
  size: number;
  side: number;
  /** The bytes of one tile with its mask. */
  stride: number;
  levels: TiffLevel[];
}

/** Classic TIFF has 32-bit offsets. This leaves room for the header. */
export const LARGEST_CLASSIC = 4e9;

export function virtualTiff(description: Description): VirtualTiff {
  const side = area(description.grid) > 2 ** 32 ? 1024 : 256;
  const levels = emptyLevels(description, side);
  const imageBytes = side * side * description.bands.length * DATA_TYPES[description.dataType].bytes;
  const maskBytes = needsMaskBand(description) ? (side * side) / 8 : 0;
  const stride = imageBytes + maskBytes;
  const options = {
    tileSize: side,
    cog: false,
    big: stride * levels.reduce((sum, { image }) => sum + image.offsets.length, 0) > LARGEST_CLASSIC,
  };

  let size = tiffHeader(description, levels, options).length;
  for (const { image, mask } of levels.toReversed()) {
    image.lengths.fill(imageBytes);
    mask?.lengths.fill(maskBytes);
    for (let index = 0; index < image.offsets.length; index++, size += stride) {
      image.offsets[index] = size;
      if (mask) mask.offsets[index] = size + imageBytes;
    }
  }
  return { header: tiffHeader(description, levels, options), size, side, stride, levels };
}

export function* tilesBetween(
  { header, side, stride, levels }: VirtualTiff,
  start: number,
  end: number,
): Generator<[number, PlainTileArguments]> {
  for (
    let offset = header.length + stride * Math.max(0, Math.floor((start - header.length) / stride));
    offset < end;
    offset += stride
  ) {
    const { width, height, image } = levels.find((level) => level.image.offsets[0] <= offset)!;
    const [index, across] = [(offset - image.offsets[0]) / stride, Math.ceil(width / side)];
    yield [
      offset,
      { level: { width, height }, column: index % across, row: Math.floor(index / across), side },
    ];
  }
}

/** The bytes from `start` up to `end`, computing only the tiles among them. */
export async function* readVirtualTiff(
  pixels: Pixels,
  image: Image,
  tiff: VirtualTiff,
  start = 0,
  end = tiff.size,
): AsyncGenerator<Uint8Array> {
  const cut = (bytes: Uint8Array, offset: number): Uint8Array =>
    bytes.subarray(Math.max(0, start - offset), end - offset);
  // The header waits for the first tile, so that a source which cannot be read fails before anything is sent.
  let header = start < tiff.header.length ? cut(tiff.header, 0) : undefined;
  for await (const bytes of inOrder(tilesBetween(tiff, start, end), pixels.lanes, async ([offset, tile]) =>
    cut(await pixels.run('plainTile', image, tile), offset),
  )) {
    if (header) yield header;
    header = undefined;
    yield bytes;
  }
  if (header) yield header;
}
