/*
 * A Parquet file of one row group, uncompressed, with one data page for each column. The numbers in the structs are
 * the field ids of parquet.thrift, in Apache Parquet's format specification.
 */
import { COLUMNS, type ColumnType } from '../items/columns.js';
import type { Batch, BatchWriter } from './batch.js';
import { ColumnValues } from './columnValues.js';
import { encodeThrift, pushVarint, type Struct } from './thrift.js';

const MAGIC = Buffer.from('PAR1');
const TYPES: Record<ColumnType, number> = { BIGINT: 2, 'DOUBLE PRECISION': 5, TEXT: 6 };
const [PLAIN, RLE, RLE_DICTIONARY] = [0, 3, 8];
const [DATA_PAGE, DICTIONARY_PAGE] = [0, 2];
const [OPTIONAL, UTF8, UNCOMPRESSED] = [1, 0, 0];

const SCHEMA: Struct[] = [
  { 4: 'items', 5: COLUMNS.length },
  ...COLUMNS.map(({ name, type }) => ({
    1: TYPES[type],
    3: OPTIONAL,
    4: name,
    6: type === 'TEXT' ? UTF8 : undefined,
  })),
];

function lengthOf(parts: Uint8Array[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

function uint32(value: number): Uint8Array {
  return Uint8Array.of(value, value >>> 8, value >>> 16, value >>> 24);
}

function page(type: number, details: Struct, body: Uint8Array[]): Uint8Array[] {
  const length = lengthOf(body);
  return [encodeThrift({ 1: type, 2: length, 3: length, [type === DATA_PAGE ? 5 : 7]: details }), ...body];
}

/** Which rows have a value: one run where all or none do, else a bit for each. */
function definitionLevels(column: ColumnValues, rows: number): Uint8Array[] {
  const isRun = column.count === 0 || column.count === rows;
  const head: number[] = [];
  pushVarint(isRun ? 2 * rows : 2 * Math.ceil(rows / 8) + 1, head);
  column.cover(rows);
  const body = isRun
    ? Uint8Array.of(Math.sign(column.count))
    : column.present.subarray(0, Math.ceil(rows / 8));
  return [uint32(head.length + body.length), Uint8Array.from(head), body];
}

/** Each value's place in the dictionary, 24 bits wide, as runs. */
function runIndices(runs: number[]): Uint8Array {
  const bytes = new Uint8Array(1 + 7 * runs.length);
  let at = 0;
  bytes[at++] = 24;
  for (let index = 0; index < runs.length; index++) {
    let head = 2 * runs[index];
    for (; head > 127; head >>= 7) bytes[at++] = head | 128;
    bytes[at++] = head;
    for (let shift = 0; shift < 24; shift += 8) bytes[at++] = index >> shift;
  }
  return bytes.subarray(0, at);
}

/** Texts that repeat are a dictionary and runs. */
function pagesOf(column: ColumnValues, rows: number): { dictionary: Uint8Array[]; data: Uint8Array[] } {
  const { runs, count } = column;
  const [levels, values] = [definitionLevels(column, rows), column.bytes.subarray(0, column.size)];
  const data = (encoding: number, body: Uint8Array): Uint8Array[] =>
    page(DATA_PAGE, { 1: rows, 2: encoding, 3: RLE, 4: RLE }, [...levels, body]);
  if (runs.length === 0 || runs.length === count) return { dictionary: [], data: data(PLAIN, values) };
  return {
    dictionary: page(DICTIONARY_PAGE, { 1: runs.length, 2: PLAIN }, [values]),
    data: data(RLE_DICTIONARY, runIndices(runs)),
  };
}

function encodeFile(columns: ColumnValues[], rows: number): Batch {
  const parts: Uint8Array[] = [MAGIC];
  let end = MAGIC.length;
  const chunks = COLUMNS.map(({ name, type }, index): Struct => {
    const { dictionary, data } = pagesOf(columns[index], rows);
    const [start, length] = [end, BigInt(lengthOf(dictionary) + lengthOf(data))];
    parts.push(...dictionary, ...data);
    end += Number(length);
    const metadata = {
      ...{ 1: TYPES[type], 2: [PLAIN, RLE, RLE_DICTIONARY], 3: [name], 4: UNCOMPRESSED },
      ...{ 5: BigInt(rows), 6: length, 7: length },
      9: BigInt(start + lengthOf(dictionary)),
      11: dictionary.length > 0 ? BigInt(start) : undefined,
    };
    return { 2: BigInt(start), 3: metadata };
  });
  const rowGroup = { 1: chunks, 2: BigInt(end - MAGIC.length), 3: BigInt(rows) };
  const footer = encodeThrift({ 1: 1, 2: SCHEMA, 3: BigInt(rows), 4: [rowGroup] });
  parts.push(footer, uint32(footer.length), MAGIC);

  // Not Buffer.concat, which may give a part of a pool, and that cannot move to another thread.
  const file = Buffer.allocUnsafeSlow(lengthOf(parts));
  parts.reduce((offset, part) => (file.set(part, offset), offset + part.length), 0);
  return file;
}

export class ParquetWriter implements BatchWriter {
  size = 0;
  private readonly columns = COLUMNS.map(() => new ColumnValues());
  private column = 0;
  private rows = 0;

  private next(): ColumnValues {
    const column = this.columns[this.column++];
    column.mark(this.rows);
    return column;
  }

  text(text: string): void {
    if (text === '') return this.skip(1);
    this.next().text(text, false);
    this.size += text.length;
  }

  cell(value: string | null): void {
    if (value === null) return this.skip(1);
    this.next().text(value, true);
    this.size += 2 * value.length;
  }

  number(value: number): void {
    this.next().number(value);
    this.size += 8;
  }

  integer(value: number | bigint): void {
    this.next().integer(value);
    this.size += 8;
  }

  skip(columns: number): void {
    this.column += columns;
  }

  endRow(): void {
    this.column = 0;
    this.rows++;
  }

  take(): Batch {
    const file = encodeFile(this.columns, this.rows);
    for (const column of this.columns) column.clear();
    this.size = this.rows = 0;
    return file;
  }
}
