import { once } from 'node:events';
import { Readable, type PassThrough } from 'node:stream';
import { ZipFile } from 'yazl';

export interface ArchiveEntry {
  name: string;
  bytes: Iterable<Uint8Array>;
  compress: boolean;
}

/** A ZIP's bytes. An entry is asked for only when the one before it has been read. */
export async function* zipOf(entries: AsyncIterable<ArchiveEntry>): AsyncGenerator<Uint8Array> {
  const zip = new ZipFile();
  const output = zip.outputStream as PassThrough;
  const left = new AbortController();
  async function fill(): Promise<void> {
    for await (const { name, bytes, compress } of entries) {
      const stream = Readable.from(bytes, { objectMode: false });
      zip.addReadStream(stream, name, { compress });
      await once(stream, 'end', { signal: left.signal });
    }
    zip.end();
  }
  const filling = fill().catch((error: Error) => void output.destroy(error));
  try {
    yield* output;
  } finally {
    left.abort();
    await filling;
  }
}
