import { textCell, VALUE, WORD } from '../../store/items/cells.js';

const [TAB, NEWLINE, MINUS, POINT, ZERO, VALUE_BYTE, WORD_BYTE] = Buffer.from(`\t\n-.0${VALUE}${WORD}`);

/** For each ASCII character, its byte in a word, or 0 where it parts words. */
const IN_WORD = Uint8Array.from({ length: 128 }, (_, code) =>
  /[a-z0-9]/i.test(String.fromCharCode(code)) ? code | 32 : 0,
);

/** Characters. Past this, a call into Node's encoder is quicker than a loop, and a word may need cutting. */
const SHORT = 100;

/** Bytes. */
const USUAL_LINE = 1024;

/** The columns of a batch as bytes. Joining strings instead takes twice as long, most of it in collecting garbage. */
export class LineWriter {
  private bytes: Buffer<ArrayBuffer>;
  private size = 0;

  constructor(lines: number) {
    this.bytes = Buffer.allocUnsafeSlow(lines * USUAL_LINE);
  }

  /** UTF-8 takes up to three bytes for each unit of UTF-16. */
  private reserve(characters: number): Buffer {
    const needed = this.size + 3 * characters + 16;
    if (needed > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(2 * needed);
      this.bytes.copy(larger, 0, 0, this.size);
      this.bytes = larger;
    }
    return this.bytes;
  }

  /** Text that holds no newline, and no tab but between columns. */
  text(text: string): void {
    const bytes = this.reserve(text.length);
    let at = this.size;
    let isAscii = text.length <= SHORT;
    for (let i = 0; isAscii && i < text.length; i++) isAscii = (bytes[at++] = text.charCodeAt(i)) < 128;
    if (!isAscii) at = this.size + bytes.write(text, this.size);
    bytes[at] = TAB;
    this.size = at + 1;
  }

  /** `width` digits of a whole number under 2^31, with zeros in front. */
  private digits(value: number, width: number): void {
    const { bytes, size } = this;
    for (let at = size + width - 1, rest = value | 0; at >= size; at--) {
      const tens = (rest / 10) | 0;
      bytes[at] = ZERO + rest - tens * 10;
      rest = tens;
    }
    this.size += width;
  }

  /** A numeral that reads back as the same double. Finding the shortest, as `String` does, is five times slower. */
  number(value: number): void {
    const size = Math.abs(value);
    const whole = Math.floor(size);
    // From 2 upwards, sixteen decimals are closer than half the gap between two doubles.
    if (size > Number.MAX_SAFE_INTEGER || (size < 2 && size !== whole)) return this.text(String(value));
    const bytes = this.reserve(16);
    if (value < 0) bytes[this.size++] = MINUS;
    const upper = Math.floor(whole / 1e8);
    if (upper > 0) this.digits(upper, 8);
    this.digits(whole - upper * 1e8, whole < 1000 ? 3 : 8);
    if (size !== whole) {
      const decimals = (size - whole) * 1e8;
      bytes[this.size++] = POINT;
      this.digits(decimals, 8);
      this.digits((decimals - Math.floor(decimals)) * 1e8, 8);
    }
    bytes[this.size++] = TAB;
  }

  empty(columns = 1): void {
    const bytes = this.reserve(columns);
    for (let i = 0; i < columns; i++) bytes[this.size++] = TAB;
  }

  /** The same bytes as `textCell([value])`. */
  cell(value: string | null): void {
    if (value === null) return this.empty();
    if (value.length > SHORT || value.length === 0) return this.text(textCell([value]));
    const bytes = this.reserve(value.length);
    const start = this.size;
    let at = start + value.length + 2;
    bytes[start] = bytes[at - 1] = VALUE_BYTE;
    bytes[at++] = bytes[at++] = WORD_BYTE;
    const words = at;
    for (let i = 0; i < value.length; i++) {
      const code = value.charCodeAt(i);
      if (code < 32 || code > 126) return this.text(textCell([value]));
      bytes[start + 1 + i] = code;
      if (IN_WORD[code]) bytes[at++] = IN_WORD[code];
      else if (bytes[at - 1] !== WORD_BYTE) bytes[at++] = WORD_BYTE;
    }
    if (bytes[at - 1] !== WORD_BYTE) bytes[at++] = WORD_BYTE;
    if (at > words) bytes[at++] = WORD_BYTE;
    bytes[at] = TAB;
    this.size = at + 1;
  }

  cells(values: readonly string[]): void {
    if (values.length > 1) this.text(textCell(values));
    else this.cell(values[0] ?? null);
  }

  endLine(): void {
    this.bytes[this.size - 1] = NEWLINE;
  }

  /** What has been written since the last time. The next line is written over it. */
  take(): Uint8Array<ArrayBuffer> {
    const written = new Uint8Array(this.bytes.buffer, 0, this.size);
    this.size = 0;
    return written;
  }
}
