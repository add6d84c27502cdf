import { inflateSync } from 'node:zlib';
import { systemCode } from '../../base/errors.js';
import type { Compression, Layout } from '../formats/dataset.js';
import { decodeLzw } from './lzw.js';
import { decodePackBits } from './packBits.js';

function inflate(bytes: Uint8Array, size: number): Uint8Array {
  try {
    // One chunk that is never full spares zlib a second chunk and a copy.
    return inflateSync(bytes, { chunkSize: size + 64, maxOutputLength: size });
  } catch (error) {
    throw systemCode(error) === 'ERR_BUFFER_TOO_LARGE'
      ? new Error('it is larger than its declared size')
      : error;
  }
}

async function unzstd(bytes: Uint8Array, size: number): Promise<Uint8Array> {
  const decoder = new (await import('zstddec')).ZSTDDecoder();
  await decoder.init();
  // On an error, too large a block among them, it gives no bytes.
  return decoder.decode(bytes, size);
}

/** At most `size` bytes from the stored parts of one block. Codecs that few files use are loaded on first use. */
export async function decompress(
  compression: Compression,
  parts: Uint8Array[],
  size: number,
  layout: Layout,
  index: number,
): Promise<Uint8Array> {
  const [bytes] = parts;
  const channels = layout.planar ? 1 : layout.bandCount;
  switch (compression) {
    case 'none':
      return parts.length === 1 ? bytes : Buffer.concat(parts);
    case 'deflate':
      return inflate(bytes, size);
    case 'lzw':
      return decodeLzw(bytes, size);
    case 'packbits':
      return decodePackBits(bytes, size);
    case 'zstd':
      return unzstd(bytes, size);
    case 'jpeg':
      return (await import('./pictures.js')).decodeJpeg(bytes, layout, channels);
    case 'webp':
      return (await import('./pictures.js')).decodeWebp(bytes, layout, channels);
    case 'lerc': {
      const blob = await decompress(layout.wrapper ?? 'none', parts, 2 * size + 1024, layout, index);
      return (await import('./lerc.js')).decodeLerc(blob, layout.block.width * layout.block.height, channels);
    }
    case 'jpeg2000':
      return (await import('./jpeg2000.js')).decodeJpeg2000(parts, layout, index);
  }
}
