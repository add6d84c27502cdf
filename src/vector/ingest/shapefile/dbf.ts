import { badSource, SwathError, unsupported } from '../../../base/errors.js';
import { legacyWarning } from '../encoding.js';
import { extensionOf, readStart, readWhole, type InputFile } from '../file.js';
import { uniqueNames, type ReadOptions } from '../layer.js';
import { driverEncoding, valueDecoder } from './codePages.js';
import { cutShort } from './cursor.js';
import {
  fieldReader,
  memoBlock,
  readText,
  type Chunk,
  type FieldContext,
  type FieldReader,
} from './fields.js';

const DESCRIPTOR = 32;
const END_OF_FIELDS = 0x0d;
const DELETED = 0x2a;
const DBASE_7 = 4;

interface Field {
  name: string;
  type: string;
  start: number;
  end: number;
  read?: FieldReader;
}

export interface Dbf {
  file: InputFile;
  count: number;
  headerBytes: number;
  recordBytes: number;
  columns: string[];
  /** Undefined for a deleted row. Throws for a value that cannot be read. */
  record(chunk: Chunk, start: number): Record<string, unknown> | undefined;
}

function readFields(header: Buffer, context: FieldContext): Field[] {
  const chunk = { bytes: header, text: header.toString('latin1') };
  const fields: Field[] = [];
  for (
    let at = DESCRIPTOR;
    at + DESCRIPTOR <= header.length && header[at] !== END_OF_FIELDS;
    at += DESCRIPTOR
  ) {
    const [type, width, start] = [
      chunk.text[at + 11].toUpperCase(),
      header[at + 16],
      fields.at(-1)?.end ?? 1,
    ];
    const name = readText(chunk, at, at + 11, context) ?? '';
    fields.push({ name, type, start, end: start + width, read: fieldReader(type, width) });
  }
  const names = uniqueNames(fields.map(({ name }) => name));
  return fields.map((field, index) => ({ ...field, name: names[index] }));
}

/** `encoding` is the mapping's or the `.cpg`'s, and comes before the header's. */
export async function openDbf(
  file: InputFile,
  memoFile: InputFile | undefined,
  encoding: string | undefined,
  options: ReadOptions,
): Promise<Dbf> {
  const start = await readStart(file, 2 ** 16);
  if (start.length < DESCRIPTOR) throw cutShort(file.name, `it has only ${start.length} bytes`);
  if ((start[0] & 7) === DBASE_7) {
    throw unsupported(
      `${file.name} is in the format of dBASE 7, which shapefiles do not use. Export it again.`,
    );
  }
  const [count, headerBytes, recordBytes] = [
    start.readUInt32LE(4),
    start.readUInt16LE(8),
    start.readUInt16LE(10),
  ];
  const needed = headerBytes + count * recordBytes;
  if (needed > file.size) throw cutShort(file.name, `it has ${file.size} of its ${needed} bytes`);

  const memo = memoFile && (await readWhole(memoFile, options.limits));
  const decode = valueDecoder(encoding ?? driverEncoding(start[29]), () =>
    options.warn(legacyWarning(file.name)),
  );
  const context: FieldContext = {
    decode,
    memo(block) {
      if (memo) return decode(memoBlock(memo, extensionOf(memoFile.name) === 'fpt', block));
      options.warn(`${file.name} has memo columns, but no .dbt or .fpt lies beside it. They are left empty.`);
      return null;
    },
  };
  const all = readFields(start.subarray(0, headerBytes), context);
  if (headerBytes < DESCRIPTOR || (all.at(-1)?.end ?? 1) > recordBytes) {
    throw badSource(`${file.name} is damaged: its columns do not fit its rows. Export it again.`);
  }
  // Type 0 is FoxPro's own bookkeeping.
  for (const { name, type } of all.filter((field) => !field.read && field.type !== '0')) {
    options.warn(`The column "${name}" of ${file.name} holds binary data (type ${type}), and is left out.`);
  }
  const fields = all.filter((field): field is Required<Field> => field.read !== undefined);

  function record(chunk: Chunk, at: number): Record<string, unknown> | undefined {
    if (chunk.bytes[at] === DELETED) return undefined;
    const properties: Record<string, unknown> = {};
    for (const field of fields) {
      try {
        properties[field.name] = field.read(chunk, at + field.start, at + field.end, context);
      } catch (error) {
        throw error instanceof SwathError ? badSource(`Column "${field.name}": ${error.message}`) : error;
      }
    }
    return properties;
  }
  return { file, count, headerBytes, recordBytes, columns: fields.map(({ name }) => name), record };
}
