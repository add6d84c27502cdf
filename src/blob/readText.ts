import { SwathError } from '../base/errors.js';
import { fileName, type Blob } from './blob.js';

const LARGEST_TEXT = 32 << 20;

/** A metadata file as it was saved: with or without a byte-order mark, in UTF-8 or UTF-16, with any line ends. */
export async function readText(blob: Blob): Promise<string> {
  if (blob.size > LARGEST_TEXT) {
    throw new SwathError(
      'LIMIT_EXCEEDED',
      `${fileName(blob.location)} is too large for a metadata file, at over ${LARGEST_TEXT >> 20} MB.`,
    );
  }
  const bytes = await blob.read(0, blob.size);
  const bigEndian = bytes[0] === 0xfe || (bytes[0] === 0 && bytes[1] > 0);
  const littleEndian = bytes[0] === 0xff || (bytes[1] === 0 && bytes[0] > 0);
  return new TextDecoder(bigEndian ? 'utf-16be' : littleEndian ? 'utf-16le' : 'utf-8')
    .decode(bytes)
    .replace(/\r\n?/g, '\n');
}
