import { deflateSync } from 'node:zlib';
import { withKernels } from '../wasm.js';
import { canonicalCodes, codeLengths } from './huffman.js';

/** Four codes and a part of a byte then fit in 64 bits. */
const LONGEST_CODE = 14;
const END_OF_BLOCK = 256;
/** Data that codes to fewer bits a byte than this has runs and repeats, and is worth zlib's search for them. */
const LEAST_BITS = 2;
const SMALLEST = 4096;
/** Data of several times this many bytes can afford to have zlib try so many. */
const TRIAL = 96 << 10;
/** The order in which a block gives the lengths of the code that its own code lengths are written in. */
const LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** Writes `length` bits after the first `bit` of zeroed `bytes`, and gives the new number. */
function writeBits(bytes: Uint8Array, bit: number, value: number, length: number): number {
  for (let at = Math.floor(bit / 8), rest = value << (bit % 8); rest !== 0; rest >>>= 8) bytes[at++] |= rest;
  return bit + length;
}

/** zlib's two bytes, and the header of one last block with 257 literal codes and a distance code that is not used. */
function writeHeader(bytes: Uint8Array, lengths: Uint8Array): number {
  const fields = [
    [0x0178, 16],
    [0b101, 3],
    [0, 5],
    [0, 5],
    [LENGTH_ORDER.length - 4, 4],
    ...LENGTH_ORDER.map((symbol) => [symbol < 16 ? 4 : 0, 3]),
  ];
  const plain = canonicalCodes(new Uint8Array(16).fill(4));
  const bit = fields.reduce((at, [value, length]) => writeBits(bytes, at, value, length), 0);
  return [...lengths, 0].reduce((at, length) => writeBits(bytes, at, plain[length], 4), bit);
}

/** Whether so many of some sampled runs of 8 bytes repeat an earlier one that matches would gain more than coding does. */
function repeats(bytes: Uint8Array): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const seen = new Set<number>();
  const [start, count] = [8 * Math.floor(bytes.length / 32), 512];
  for (let at = start; at < start + 4 * count; at += 4)
    seen.add((Math.imul(view.getInt32(at), 31) + view.getInt32(at + 4)) >> 2);
  return seen.size < 0.6 * count;
}

/** Whether zlib's quickest search saves an eighth over `bits` of codes, as where bands rise and fall together. */
function gainsByMatches(bytes: Uint8Array, bits: number): boolean {
  if (bytes.length < 5 * TRIAL) return false;
  const start = bytes.length >> 1;
  const tried = deflateSync(bytes.subarray(start, start + TRIAL), { level: 1 });
  return (8 * tried.length) / TRIAL < (7 / 8) * (bits / bytes.length);
}

/**
 * A zlib stream. After a predictor, imagery is noise in which a search for matches finds little, so its bytes are
 * only Huffman-coded, which is many times as quick and about as small. Flatter data goes to zlib.
 */
export function deflate(bytes: Uint8Array): Uint8Array {
  if (bytes.length < SMALLEST || repeats(bytes)) return deflateSync(bytes, { level: 3 });
  return withKernels((kernels, scratch) => {
    const [source, tables] = [scratch.put(bytes), scratch.put(new Uint32Array(4 * 256))];
    kernels.countBytes(source, bytes.length, tables);
    const counts = new Uint32Array(END_OF_BLOCK + 1).fill(1, END_OF_BLOCK);
    scratch.view('UINT32', tables, 4 * 256).forEach((count, at) => (counts[at & 255] += count));
    const lengths = codeLengths(counts, LONGEST_CODE);
    const bits = counts.reduce((sum, count, symbol) => sum + count * lengths[symbol], 0);
    if (bits < LEAST_BITS * bytes.length) return deflateSync(bytes, { level: 3 });
    if (gainsByMatches(bytes, bits)) return deflateSync(bytes, { level: 1 });

    const codes = canonicalCodes(lengths);
    const table = scratch.put(Uint32Array.from(codes, (code, symbol) => (code << 8) | lengths[symbol]));
    const room = Math.ceil(bits / 8) + 256;
    const address = scratch.reserve(room);
    const out = scratch.view('UINT8', address, room).fill(0, 0, 256) as Uint8Array;
    const bit = kernels.writeCodes(source, bytes.length, table, address, writeHeader(out, lengths));
    const end = Math.ceil(writeBits(out, bit, codes[END_OF_BLOCK], lengths[END_OF_BLOCK]) / 8);
    new DataView(out.buffer).setInt32(address + end, kernels.adler32(source, bytes.length));
    return scratch.take('UINT8', address, end + 4);
  });
}
