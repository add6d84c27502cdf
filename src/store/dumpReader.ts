import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { badInput, messageOf, systemCode, type SwathError } from '../base/errors.js';
import { isRecord } from '../base/json.js';

export type Row = (string | number | boolean | null)[];

function damaged(cause: string): SwathError {
  return badInput(`The dump is damaged or cut short (${cause}), so nothing was restored.`);
}

async function* jsonLines(input: Readable): AsyncGenerator<unknown, void> {
  let rest = '';
  try {
    for await (const text of pipeline(input, createGunzip(), () => {}).setEncoding('utf8')) {
      const lines = (text as string).split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop()!;
      for (const line of lines) yield JSON.parse(line);
    }
  } catch (error) {
    throw error instanceof SyntaxError || systemCode(error)?.startsWith('Z_')
      ? damaged(messageOf(error))
      : error;
  }
}

/** Reads a dump's lines in order: objects, which are headings, and the lists between them, which are rows. */
export class DumpReader {
  rowsRead = 0;
  private readonly lines: AsyncGenerator<unknown, void>;
  private pending: unknown;

  constructor(input: Readable) {
    this.lines = jsonLines(input);
  }

  async heading(): Promise<Record<string, unknown>> {
    const line = this.pending ?? (await this.lines.next()).value;
    this.pending = undefined;
    if (!isRecord(line)) throw damaged('a heading is missing');
    return line;
  }

  /** The rows up to the next heading, `size` at a time. */
  async *rows(size: number): AsyncIterable<Row[]> {
    let batch: Row[] = [];
    while (Array.isArray((this.pending = (await this.lines.next()).value))) {
      this.rowsRead++;
      if (batch.push(this.pending as Row) < size) continue;
      yield batch;
      batch = [];
    }
    if (batch.length > 0) yield batch;
  }

  /** Reads to the end, which is where gzip checks its sum. */
  async finish(): Promise<void> {
    if (!(await this.lines.next()).done) throw damaged('it goes on after its end');
  }
}
