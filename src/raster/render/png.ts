import { constants, crc32, deflateSync } from 'node:zlib';
import type { Size } from '../../geo/grid.js';

const SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
const FILTER_UP = 2;

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.allocUnsafe(data.length + 12);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4, 'latin1');
  bytes.set(data, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), data.length + 8);
  return bytes;
}

export function encodePng(rgba: Uint8Array, { width, height }: Size): Buffer {
  const stride = 4 * width;
  const rows = new Uint8Array((stride + 1) * height);
  for (let row = 0; row < height; row++) {
    let to = row * (stride + 1);
    rows[to++] = FILTER_UP;
    for (let from = row * stride, end = from + stride; from < end; from++)
      rows[to++] = rgba[from] - (row > 0 ? rgba[from - stride] : 0);
  }
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 6, 0, 0, 0]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', header),
    chunk('IDAT', deflateSync(rows, { strategy: constants.Z_RLE })),
    chunk('IEND', new Uint8Array()),
  ]);
}
