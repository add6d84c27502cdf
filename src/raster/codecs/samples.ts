import { bytesOf, DATA_TYPES } from '../dataType.js';
import type { Layout } from '../formats/dataset.js';

type Words = Uint8Array | Uint16Array | Uint32Array;

function swapBytes(bytes: Uint8Array, size: number): void {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (size === 2) buffer.swap16();
  else if (size === 4) buffer.swap32();
  else if (size === 8) buffer.swap64();
}

/** Each word was stored as its difference from the same band's word to its left. */
function accumulate(words: Words, rowLength: number, channels: number): void {
  for (let row = 0; row < words.length; row += rowLength) {
    for (let channel = 0; channel < channels; channel++) {
      let sum = 0;
      for (let i = row + channel, end = row + rowLength; i < end; i += channels)
        words[i] = sum = (sum + words[i]) | 0;
    }
  }
}

function undoDifferences(bytes: Uint8Array, size: number, rowLength: number, channels: number): void {
  const view = [bytes.buffer, bytes.byteOffset, bytes.length / size] as const;
  if (size < 8)
    return accumulate(
      size === 1 ? bytes : size === 2 ? new Uint16Array(...view) : new Uint32Array(...view),
      rowLength,
      channels,
    );
  const words = new BigUint64Array(...view);
  for (let i = 0; i < words.length; i++) if (i % rowLength >= channels) words[i] += words[i - channels];
}

/** Each row was stored as all its most significant bytes, then the next, and so on, as differences. */
function undoFloatPredictor(
  bytes: Uint8Array,
  size: number,
  rowLength: number,
  channels: number,
): Uint8Array {
  accumulate(bytes, rowLength * size, channels);
  const joined = new Uint8Array(bytes.length);
  for (let row = 0; row < bytes.length; row += rowLength * size) {
    for (let byte = 0; byte < size; byte++) {
      const plane = row + (size - 1 - byte) * rowLength;
      for (let i = 0; i < rowLength; i++) joined[row + i * size + byte] = bytes[plane + i];
    }
  }
  return joined;
}

/** Samples of any width, most significant bit first; each row starts on a whole byte. */
function unpackBits(
  bytes: Uint8Array,
  { bits, dataType, littleEndian }: Layout,
  rowLength: number,
  rows: number,
): Uint8Array {
  const samples = new DATA_TYPES[dataType].array(rowLength * rows);
  // libtiff swaps three whole bytes in a big-endian file, and GDAL then unpacks them as it does any odd width.
  if (bits === 24 && !littleEndian)
    for (let i = 0; i < bytes.length; i += 3) bytes.subarray(i, i + 3).reverse();
  for (let row = 0, read = 0, written = 0; row < rows; row++) {
    let [held, heldBits] = [0, 0];
    for (let i = 0; i < rowLength; i++) {
      for (; heldBits < bits; heldBits += 8) held = held * 256 + bytes[read++];
      heldBits -= bits;
      const value = Math.floor(held / (1 << heldBits));
      held -= value * (1 << heldBits);
      samples[written++] = value;
    }
  }
  return bytesOf(samples);
}

function halfToFloat(half: number): number {
  const [exponent, fraction] = [(half >> 10) & 31, (half & 1023) / 1024];
  const magnitude =
    exponent === 31
      ? fraction
        ? NaN
        : Infinity
      : exponent === 0
        ? fraction * 2 ** -14
        : (1 + fraction) * 2 ** (exponent - 15);
  return half >> 15 ? -magnitude : magnitude;
}

/** From the decompressed bytes of whole rows, `width` pixels each, to this machine's samples. They may be overwritten. */
export function toSamples(stored: Uint8Array, layout: Layout, width: number, rows: number): Uint8Array {
  const { bits, predictor } = layout;
  const channels = layout.planar ? 1 : layout.bandCount;
  const rowLength = width * channels;
  if (![8, 16, 32, 64].includes(bits)) return unpackBits(stored, layout, rowLength, rows);

  const size = bits / 8;
  let bytes = stored.byteOffset % size === 0 ? stored : new Uint8Array(stored);
  if (predictor === 3) bytes = undoFloatPredictor(bytes, size, rowLength, channels);
  else if (!layout.littleEndian) swapBytes(bytes, size);
  if (predictor === 2) undoDifferences(bytes, size, rowLength, channels);

  const view = [bytes.buffer, bytes.byteOffset, rowLength * rows] as const;
  if (layout.dataType === 'FLOAT32' && bits === 16)
    return bytesOf(Float32Array.from(new Uint16Array(...view), halfToFloat));
  if (layout.wideIntegers) {
    const wide = layout.wideIntegers === 'signed' ? new BigInt64Array(...view) : new BigUint64Array(...view);
    return bytesOf(Float64Array.from(wide, Number));
  }
  return bytes;
}
