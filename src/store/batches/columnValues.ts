import { textCell, VALUE, WORD } from '../items/cells.js';

const [VALUE_BYTE, WORD_BYTE] = Buffer.from(VALUE + WORD);

/** For each ASCII character, its byte in a word, or 0 where it parts words. */
const IN_WORD = Uint8Array.from({ length: 128 }, (_, code) =>
  /[a-z0-9]/i.test(String.fromCharCode(code)) ? code | 32 : 0,
);

/** Characters. Past this, a call into Node's encoder is quicker than a loop. */
const SHORT = 64;

/** One column's values, as Parquet's plain encoding has them. A text that repeats the one before it is kept once. */
export class ColumnValues {
  /** A bit for each row that has a value. */
  present = new Uint8Array(8);
  /** The rows that have one. */
  count = 0;
  /** The values kept, and for each how many rows in a run have it. Numbers have no runs. */
  bytes = Buffer.alloc(0);
  size = 0;
  runs: number[] = [];
  private view = new DataView(this.bytes.buffer);
  /** What made the last text. The same string makes another text as a cell. */
  private last = '';
  private lastWasCell = false;

  mark(row: number): void {
    const at = row >> 3;
    if (at >= this.present.length) this.cover(row + 1);
    this.present[at] |= 1 << (row & 7);
    this.count++;
  }

  /** Makes `present` long enough for so many rows. */
  cover(rows: number): void {
    if (rows <= 8 * this.present.length) return;
    const larger = new Uint8Array(Math.ceil(rows / 4));
    larger.set(this.present);
    this.present = larger;
  }

  private reserve(length: number): void {
    if (this.size + length <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * this.size + length + 256);
    this.bytes.copy(larger, 0, 0, this.size);
    [this.bytes, this.view] = [larger, new DataView(larger.buffer)];
  }

  number(value: number): void {
    this.reserve(8);
    this.view.setFloat64(this.size, value, true);
    this.size += 8;
  }

  integer(value: number | bigint): void {
    this.reserve(8);
    if (typeof value === 'bigint') this.view.setBigInt64(this.size, value, true);
    else {
      this.view.setUint32(this.size, value >>> 0, true);
      this.view.setInt32(this.size + 4, Math.floor(value / 2 ** 32), true);
    }
    this.size += 8;
  }

  /** Text that is not empty; or with `asCell`, any value, to be written as `textCell([value])`. */
  text(text: string, asCell: boolean): void {
    const { runs } = this;
    if (text === this.last && asCell === this.lastWasCell) return void runs[runs.length - 1]++;
    this.last = text;
    this.lastWasCell = asCell;
    runs.push(1);
    const length = asCell ? (this.plainCell(text) ?? this.utf8(textCell([text]))) : this.utf8(text);
    this.view.setUint32(this.size, length, true);
    this.size += 4 + length;
  }

  /** Writes after the four bytes of a length, and gives that length. */
  private utf8(text: string): number {
    // UTF-8 takes up to three bytes for each unit of UTF-16.
    this.reserve(4 + 3 * text.length);
    const { bytes } = this;
    const start = this.size + 4;
    let all = text.length <= SHORT ? 0 : 128;
    for (let i = 0; all < 128 && i < text.length; i++) all |= bytes[start + i] = text.charCodeAt(i);
    return all < 128 ? text.length : bytes.write(text, start);
  }

  /** As `utf8(textCell([value]))` with no strings made, where the value is short and printable ASCII. */
  private plainCell(value: string): number | undefined {
    if (value.length > SHORT || value.length === 0) return undefined;
    this.reserve(16 + 2 * value.length);
    const { bytes } = this;
    const start = this.size + 4;
    let at = start + value.length + 2;
    bytes[start] = bytes[at - 1] = VALUE_BYTE;
    bytes[at++] = bytes[at++] = WORD_BYTE;
    const words = at;
    for (let i = 0; i < value.length; i++) {
      const code = value.charCodeAt(i);
      if (code < 32 || code > 126) return undefined;
      bytes[start + 1 + i] = code;
      if (IN_WORD[code]) bytes[at++] = IN_WORD[code];
      else if (bytes[at - 1] !== WORD_BYTE) bytes[at++] = WORD_BYTE;
    }
    if (bytes[at - 1] !== WORD_BYTE) bytes[at++] = WORD_BYTE;
    if (at > words) bytes[at++] = WORD_BYTE;
    return at - start;
  }

  clear(): void {
    this.present.fill(0);
    [this.count, this.size, this.runs, this.last, this.lastWasCell] = [0, 0, [], '', false];
  }
}
