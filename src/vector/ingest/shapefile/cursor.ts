import { badSource, type SwathError } from '../../../base/errors.js';
import type { InputFile } from '../file.js';

export function cutShort(name: string, detail: string): SwathError {
  return badSource(`${name} is cut short: ${detail}. Copy or export it again.`);
}

/**
 * Reads a file from front to back. `has` and `take` are synchronous, so that a loop over records awaits once a
 * chunk and not once a record: `if (!cursor.has(n)) await cursor.fill(n)`.
 */
export class Cursor {
  bytes: Buffer = Buffer.alloc(0);
  view: DataView = new DataView(new ArrayBuffer(0));
  /** The place in `bytes`, and the place of `bytes` in the file. */
  private at = 0;
  private origin = 0;
  private readonly chunks: AsyncIterator<Buffer>;

  constructor(private readonly file: InputFile) {
    this.chunks = file.stream()[Symbol.asyncIterator]();
  }

  get position(): number {
    return this.origin + this.at;
  }

  has(length: number): boolean {
    return this.at + length <= this.bytes.length;
  }

  /** Passes over `length` bytes, and gives where in `bytes` they start. */
  take(length: number): number {
    return (this.at += length) - length;
  }

  /** Forwards only. */
  moveTo(position: number): void {
    this.at = position - this.origin;
  }

  async fill(length: number): Promise<void> {
    const pieces = [this.bytes.subarray(this.at)];
    let end = this.origin + this.bytes.length;
    const start = this.position;
    while (end < start + length) {
      const next = await this.chunks.next();
      if (next.done) throw cutShort(this.file.name, `it ends at byte ${end}, inside a record`);
      if (end + next.value.length > start) pieces.push(next.value.subarray(Math.max(0, start - end)));
      end += next.value.length;
    }
    this.bytes = Buffer.concat(pieces);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    [this.origin, this.at] = [start, 0];
  }

  /** Reads to the end, where a ZIP entry's checksum is tested. */
  async finish(): Promise<void> {
    while (!(await this.chunks.next()).done);
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}
