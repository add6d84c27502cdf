import { badSource } from '../../../base/errors.js';
import { excerpt } from '../../../base/json.js';
import { DAY, readInstant } from '../../dates.js';

/** A chunk of a DBF, and the same as Latin-1 text, from which ASCII values are sliced without decoding. */
export interface Chunk {
  bytes: Buffer;
  text: string;
}

export interface FieldContext {
  decode(bytes: Buffer): string;
  /** The text of a block of the memo file. */
  memo(block: number): string | null;
}

export type FieldReader = (chunk: Chunk, start: number, end: number, context: FieldContext) => unknown;

const JULIAN_DAY_OF_1970 = 2_440_588;
const [SPACE, POINT, ZERO] = Buffer.from(' .0');

export function readText(chunk: Chunk, start: number, end: number, context: FieldContext): string | null {
  const { bytes } = chunk;
  while (start < end && bytes[start] === SPACE) start++;
  let last = start;
  let high = 0;
  for (let i = start; i < end && bytes[i] !== 0; i++) {
    if (bytes[i] !== SPACE) last = i + 1;
    high |= bytes[i];
  }
  if (last === start) return null;
  return high < 0x80 ? chunk.text.slice(start, last) : context.decode(bytes.subarray(start, last));
}

/** The value of up to 15 digits with perhaps a point, after spaces; else undefined. Both terms are exact, so it rounds as `Number` does. */
function plainNumber({ bytes }: Chunk, start: number, end: number): number | undefined {
  while (start < end && bytes[start] === SPACE) start++;
  if (end - start > 15) return undefined;
  let value = 0;
  let scale = 0;
  for (let i = start; i < end; i++) {
    if (bytes[i] >= ZERO && bytes[i] <= ZERO + 9) {
      value = 10 * value + bytes[i] - ZERO;
      scale *= 10;
    } else if (bytes[i] === POINT && scale === 0 && i > start) scale = 1;
    else return undefined;
  }
  return start < end ? value / (scale || 1) : undefined;
}

const readNumber: FieldReader = (chunk, start, end, context) => {
  const plain = plainNumber(chunk, start, end);
  if (plain !== undefined) return plain;
  const text = readText(chunk, start, end, context);
  if (text === null) return null;
  const value = Number(text);
  // A longer whole number is an identifier, and a double would change its digits.
  if (Number.isFinite(value)) return Math.abs(value) >= 2 ** 53 && /^-?\d+$/.test(text) ? text : value;
  // Writers fill a null or overflowing number with stars, or print the NaN or infinity they were given.
  if (/^[*?.-]+$|nan|inf|#|null/i.test(text)) return null;
  if (/^-?\d*,\d+$/.test(text)) return Number(text.replace(',', '.'));
  throw badSource(`${excerpt(text)} is not a number.`);
};

/** A million rows have only some thousands of dates, and checking one is slower than the rest of its row. */
const knownDays = new Map<number | undefined, string>();

const readDay: FieldReader = (chunk, start, end, context) => {
  const number = plainNumber(chunk, start, end);
  const known = knownDays.get(number);
  if (known !== undefined) return known;
  const text = readText(chunk, start, end, context);
  if (text === null || /^[0*\s]+$/.test(text)) return null;
  const day = text.replace(/^(\d{4})[-/]?(\d\d)[-/]?(\d\d)$/, '$1-$2-$3');
  if (day.length !== 10 || readInstant(day) === undefined) throw badSource(`${excerpt(text)} is not a date.`);
  if (number !== undefined && knownDays.size < 50_000) knownDays.set(number, day);
  return day;
};

const readLogical: FieldReader = ({ text }, start) =>
  'TtYy1'.includes(text[start]) ? true : 'FfNn0'.includes(text[start]) ? false : null;

const readInteger: FieldReader = ({ bytes }, start) => bytes.readInt32LE(start);

const readDouble: FieldReader = ({ bytes }, start) => {
  const value = bytes.readDoubleLE(start);
  return Number.isFinite(value) ? value : null;
};

const readCurrency: FieldReader = ({ bytes }, start) => Number(bytes.readBigInt64LE(start)) / 10_000;

const readTimestamp: FieldReader = ({ bytes }, start) => {
  const day = bytes.readInt32LE(start);
  const time = readInstant((day - JULIAN_DAY_OF_1970) * DAY + bytes.readInt32LE(start + 4));
  return time === undefined ? null : new Date(time).toISOString();
};

const readMemo: FieldReader = (chunk, start, end, context) => {
  const block =
    end - start === 4 ? chunk.bytes.readUInt32LE(start) : Number(readText(chunk, start, end, context));
  return block > 0 ? context.memo(block) : null;
};

const TEXTUAL: Record<string, FieldReader> = {
  C: readText,
  V: readText,
  N: readNumber,
  F: readNumber,
  D: readDay,
  L: readLogical,
  M: readMemo,
};

/** By type and width. These come from FoxPro and later dBASE versions. */
const BINARY: Record<string, FieldReader> = {
  I4: readInteger,
  '+4': readInteger,
  B8: readDouble,
  O8: readDouble,
  Y8: readCurrency,
  T8: readTimestamp,
  '@8': readTimestamp,
};

/** Undefined for a type that holds no value to show, such as an embedded picture. */
export function fieldReader(type: string, width: number): FieldReader | undefined {
  return width > 0 ? (TEXTUAL[type] ?? BINARY[type + width]) : undefined;
}

/** A block of a FoxPro `.fpt`, or of a dBASE III or IV `.dbt`. */
export function memoBlock(memo: Buffer, isFoxPro: boolean, block: number): Buffer {
  const blockSize = memo.length < 22 ? 0 : isFoxPro ? memo.readUInt16BE(6) : memo.readUInt16LE(20);
  const start = block * (blockSize || 512);
  if (!Number.isInteger(start) || start >= memo.length) throw badSource('It points outside the memo file.');
  const counted = start + 8 <= memo.length && (isFoxPro || memo.readUInt32BE(start) === 0xffff0800);
  if (!counted) {
    const end = memo.indexOf(0x1a, start);
    return memo.subarray(start, end < 0 ? undefined : end);
  }
  const length = isFoxPro ? memo.readUInt32BE(start + 4) : memo.readUInt32LE(start + 4) - 8;
  return memo.subarray(start + 8, start + 8 + length);
}
