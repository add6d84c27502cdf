import { createRequire } from 'node:module';
import { SwathError } from '../../base/errors.js';
import type { Layout } from '../formats/dataset.js';

interface Decoder {
  getEncodedBuffer(length: number): Uint8Array;
  decodeSubResolution(reduction: number, layers: number): void;
  getDecodedBuffer(): Uint8Array;
  delete(): void;
}

type Codec = (options: object) => Promise<{ J2KDecoder: new () => Decoder }>;

/** The decoder holds 6 bytes for each pixel of its canvas, in a heap of 2 GB. */
const LARGEST_CANVAS = 2 ** 27;
/** Where the main header's SIZ segment keeps the image's width and height, and the tiles'. */
const SIZE_AT = [8, 12];
const TILE_SIZE_AT = [24, 28];

let loading: ReturnType<Codec> | undefined;

/**
 * The codec only decodes whole images, so one tile is made into one. Wavelets and code blocks depend on where a
 * tile starts: one whose side is a power of two can move to the origin, and any other stays where it is, behind
 * one large tile that is left empty.
 */
export async function decodeJpeg2000(parts: Uint8Array[], layout: Layout, tile: number): Promise<Uint8Array> {
  const header = Buffer.from(layout.tables!);
  const across = Math.ceil(layout.width / layout.block.width);
  const [[left, width], [top, height]] = [tile % across, Math.floor(tile / across)].map((position, axis) => {
    const side = header.readUInt32BE(TILE_SIZE_AT[axis]);
    const length = Math.min(side, header.readUInt32BE(SIZE_AT[axis]) - position * side);
    const start = (side & (side - 1)) === 0 ? 0 : position * side;
    header.writeUInt32BE(start + length, SIZE_AT[axis]);
    header.writeUInt32BE(start || side, TILE_SIZE_AT[axis]);
    return [start, length];
  });
  if ((left + width) * (top + height) > LARGEST_CANVAS) {
    throw new SwathError(
      'LIMIT_EXCEEDED',
      `This JPEG 2000 file has tiles too large to decode. Convert it with gdal_translate -of COG.`,
    );
  }
  const renumbered = parts.map((part) => Buffer.from(part));
  for (const part of renumbered)
    part.writeUInt16BE((left > 0 ? 1 : 0) + (top > 0 ? (left > 0 ? 2 : 1) : 0), 4);
  const stream = Buffer.concat([header, ...renumbered, Buffer.from([0xff, 0xd9])]);

  const silent = (): void => {};
  loading ??= (createRequire(import.meta.url)('@cornerstonejs/codec-openjpeg/decodewasmjs') as Codec)({
    print: silent,
    printErr: silent,
  });
  const decoder = new (await loading).J2KDecoder();
  try {
    const { reduction } = layout.jpeg2000!;
    decoder.getEncodedBuffer(stream.length).set(stream);
    decoder.decodeSubResolution(reduction, 0);
    const canvas = decoder.getDecodedBuffer();
    const [x, y, right, bottom] = [left, top, left + width, top + height].map((edge) =>
      Math.ceil(edge / 2 ** reduction),
    );
    const bytes = layout.bits / 8;
    if (canvas.length !== right * bottom * bytes) throw new Error('the JPEG 2000 decoder refused it');
    const rowBytes = layout.block.width * bytes;
    const block = new Uint8Array(rowBytes * layout.block.height);
    for (let row = y; row < bottom; row++)
      block.set(canvas.subarray((row * right + x) * bytes, (row + 1) * right * bytes), (row - y) * rowBytes);
    return block;
  } finally {
    decoder.delete();
  }
}
