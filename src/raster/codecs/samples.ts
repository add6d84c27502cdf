import { bytesOf, DATA_TYPES } from '../dataType.js';
import type { Layout } from '../formats/dataset.js';
import { withKernels } from '../wasm.js';

/** Rows go through the kernels in runs of about so many bytes, which stay in the processor's cache. */
const RUN_BYTES = 1 << 17;

function swapBytes(bytes: Uint8Array, size: number): void {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (size === 2) buffer.swap16();
  else if (size === 4) buffer.swap32();
  else if (size === 8) buffer.swap64();
}

/**
 * In place. Each sample was stored as its difference from the same band's to its left; or, for floats, each row as
 * all its most significant bytes, then the next, and so on, as differences.
 */
function undoPredictor(
  bytes: Uint8Array,
  floats: boolean,
  size: number,
  rowBytes: number,
  channels: number,
): void {
  const runBytes = rowBytes * Math.ceil(RUN_BYTES / rowBytes);
  withKernels((kernels, scratch) => {
    const [stored, joined] = [scratch.reserve(runBytes), scratch.reserve(runBytes)];
    for (let start = 0; start < bytes.length; start += runBytes) {
      const run = bytes.subarray(start, start + runBytes);
      const [rows, word] = [run.length / rowBytes, floats ? 1 : size];
      scratch.view('UINT8', stored, run.length).set(run);
      kernels.accumulate(word, stored, word * channels, rowBytes, rows);
      if (floats) kernels.regroupBytes(size, stored, rowBytes, rows, joined, 1);
      run.set(scratch.view('UINT8', floats ? joined : stored, run.length));
    }
  });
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
  const bytes = stored.byteOffset % size === 0 ? stored : new Uint8Array(stored);
  if (!layout.littleEndian && predictor !== 3) swapBytes(bytes, size);
  if (predictor !== 1) undoPredictor(bytes, predictor === 3, size, rowLength * size, channels);

  const view = [bytes.buffer, bytes.byteOffset, rowLength * rows] as const;
  if (layout.dataType === 'FLOAT32' && bits === 16)
    return bytesOf(Float32Array.from(new Uint16Array(...view), halfToFloat));
  if (layout.wideIntegers) {
    const wide = layout.wideIntegers === 'signed' ? new BigInt64Array(...view) : new BigUint64Array(...view);
    return bytesOf(Float64Array.from(wide, Number));
  }
  return bytes;
}
