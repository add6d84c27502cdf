import { textCell } from '../items/cells.js';
import type { Batch, BatchWriter } from './batch.js';

/** A line for each row, with tabs between its columns. Empty is null, and nothing is quoted. */
export class LineWriter implements BatchWriter {
  size = 0;
  private lines: string[] = [];
  private values: string[] = [];

  text(text: string): void {
    this.values.push(text);
  }

  cell(value: string | null): void {
    this.text(value === null ? '' : textCell([value]));
  }

  number(value: number): void {
    this.text(String(value));
  }

  integer(value: number | bigint): void {
    this.text(String(value));
  }

  skip(columns: number): void {
    for (let column = 0; column < columns; column++) this.text('');
  }

  endRow(): void {
    const line = `${this.values.join('\t')}\n`;
    this.lines.push(line);
    this.size += line.length;
    this.values = [];
  }

  take(): Batch {
    const batch = new TextEncoder().encode(this.lines.join(''));
    [this.lines, this.size] = [[], 0];
    return batch;
  }
}
