/**
 * Items on their way into a table, in the form that its database loads quickest: a Parquet file for DuckDB, and the
 * lines of a COPY for PostgreSQL. Writing one needs no database, so other threads can do it.
 */
export type Batch = Uint8Array<ArrayBuffer>;

export type Batches = AsyncIterable<Batch> | Iterable<Batch>;

export type BatchFormat = 'parquet' | 'lines';

/** Takes each row's values in the order of COLUMNS. */
export interface BatchWriter {
  /** About how many bytes it holds. */
  readonly size: number;
  /** Text with no tab or line break. An empty one is null. */
  text(text: string): void;
  /** The same as `text(textCell([value]))`. */
  cell(value: string | null): void;
  number(value: number): void;
  /** For a BIGINT column. */
  integer(value: number | bigint): void;
  /** Leaves columns null. */
  skip(columns: number): void;
  endRow(): void;
  /** The rows since the last time. */
  take(): Batch;
}

/** A database pays for each batch, and a thread holds a few. */
const BATCH_BYTES = 4 * 2 ** 20;

/** Has `write` put each member of some lists in a row, and gives a batch whenever there is enough for one. */
export async function* batched<T>(
  lists: AsyncIterable<readonly T[]> | Iterable<readonly T[]>,
  writer: BatchWriter,
  write: (member: T, writer: BatchWriter) => void,
): AsyncGenerator<Batch> {
  for await (const list of lists) {
    for (const member of list) {
      write(member, writer);
      writer.endRow();
      if (writer.size >= BATCH_BYTES) yield writer.take();
    }
  }
  if (writer.size > 0) yield writer.take();
}
