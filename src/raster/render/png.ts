import { crc32 } from 'node:zlib';
import type { Size } from '../../geo/grid.js';
import { deflate } from '../codecs/deflate.js';
import { withKernels } from '../wasm.js';

const SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
const COLOUR_TYPE = { indexed: 3, rgba: 6 };

function chunk(type: string, data: Uint8Array): Uint8Array[] {
  const [head, tail] = [Buffer.allocUnsafe(8), Buffer.allocUnsafe(4)];
  head.writeUInt32BE(data.length);
  head.write(type, 4, 'latin1');
  tail.writeUInt32BE(data.length > 0 ? crc32(data, crc32(type)) : crc32(type));
  return [head, data, tail];
}

/** The filtered rows, and the palette that they index, if any. */
function scanlines(
  rgba: Uint8Array,
  { width, height }: Size,
  fewColours: boolean,
): { rows: Uint8Array; palette?: Uint8Array } {
  return withKernels((kernels, scratch) => {
    const stride = 4 * width;
    const [blank, out] = [scratch.reserve(16 + stride + rgba.length), scratch.reserve((stride + 1) * height)];
    const pixels = blank + 16 + stride;
    scratch.view('UINT8', blank, 16 + stride).fill(0);
    scratch.view('UINT8', pixels, rgba.length).set(rgba);
    const palette = scratch.reserve(4 * 256);
    const colours = fewColours
      ? kernels.indexColours(pixels, width, height, scratch.put(new Uint16Array(4096)), palette, out)
      : 0;
    if (colours > 0)
      return {
        rows: scratch.take('UINT8', out, (width + 1) * height),
        palette: scratch.take('UINT8', palette, 4 * colours),
      };
    kernels.filterAverage(pixels, stride, height, out);
    return { rows: scratch.take('UINT8', out, (stride + 1) * height) };
  });
}

/** With `fewColours`, it has a palette where 256 entries suffice, and is about half the size. */
export function encodePng(rgba: Uint8Array, size: Size, fewColours = false): Buffer {
  const { rows, palette } = scanlines(rgba, size, fewColours);
  const header = Buffer.from([
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    8,
    palette ? COLOUR_TYPE.indexed : COLOUR_TYPE.rgba,
    0,
    0,
    0,
  ]);
  header.writeUInt32BE(size.width, 0);
  header.writeUInt32BE(size.height, 4);
  const colours = palette
    ? [
        ...chunk(
          'PLTE',
          palette.filter((_, at) => at % 4 < 3),
        ),
        ...chunk(
          'tRNS',
          palette.filter((_, at) => at % 4 === 3),
        ),
      ]
    : [];
  return Buffer.concat([
    SIGNATURE,
    ...chunk('IHDR', header),
    ...colours,
    ...chunk('IDAT', deflate(rows)),
    ...chunk('IEND', new Uint8Array()),
  ]);
}
