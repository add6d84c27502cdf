import { TAG } from '../tiff/directories.js';

/** A tag with its values, whose array type gives the TIFF type. Offsets are as wide as the file needs. */
export type Field = [
  tag: number,
  values: string | Uint16Array | Uint32Array | Float64Array | { offsets: ArrayLike<number> },
];

const TYPE = { ascii: 2, short: 3, long: 4, double: 12, long8: 16 };

function encodeValues(values: Field[1], big: boolean): { type: number; count: number; bytes: Uint8Array } {
  if (typeof values === 'string')
    return { type: TYPE.ascii, count: Buffer.byteLength(values) + 1, bytes: Buffer.from(`${values}\0`) };
  const array =
    'offsets' in values
      ? big
        ? BigUint64Array.from(values.offsets, BigInt)
        : Uint32Array.from(values.offsets)
      : values;
  const type =
    array instanceof Float64Array
      ? TYPE.double
      : { 2: TYPE.short, 4: TYPE.long, 8: TYPE.long8 }[array.BYTES_PER_ELEMENT]!;
  return {
    type,
    count: array.length,
    bytes: new Uint8Array(array.buffer, array.byteOffset, array.byteLength),
  };
}

/** Little-endian. The directories come first and the tile tables last, so that a reader's first request finds them all. */
export function encodeDirectories(directories: Field[][], preamble: string, big: boolean): Buffer {
  const [word, countBytes] = big ? [8, 8] : [4, 2];
  const entries = directories.map((fields) =>
    fields
      .toSorted(([a], [b]) => a - b)
      .map(([tag, values]) => ({ tag, at: 0, ...encodeValues(values, big) })),
  );
  let end = 2 * word + preamble.length + (preamble.length % 2);
  const starts = entries.map(
    ({ length }) =>
      (end += countBytes + length * (4 + 2 * word) + word) - countBytes - length * (4 + 2 * word) - word,
  );
  const isTable = ({ tag }: { tag: number }): number =>
    Number(tag === TAG.TileOffsets || tag === TAG.TileByteCounts);
  for (const entry of entries.flat().sort((a, b) => isTable(a) - isTable(b))) {
    if (entry.bytes.length > word)
      [entry.at, end] = [end, end + entry.bytes.length + (entry.bytes.length % 2)];
  }

  const header = Buffer.alloc(end);
  const writeWord = (value: number, at: number): number => header.writeUIntLE(value, at, Math.min(6, word));
  header.write(big ? '49492b0008000000' : '49492a00', 'hex');
  writeWord(starts[0], word);
  header.write(preamble, 2 * word, 'latin1');
  entries.forEach((fields, index) => {
    let at = header.writeUInt16LE(fields.length, starts[index]) - 2 + countBytes;
    for (const { tag, type, count, bytes, at: elsewhere } of fields) {
      header.writeUInt16LE(tag, at);
      header.writeUInt16LE(type, at + 2);
      writeWord(count, at + 4);
      if (elsewhere) writeWord(elsewhere, at + 4 + word);
      header.set(bytes, elsewhere || at + 4 + word);
      at += 4 + 2 * word;
    }
    writeWord(starts[index + 1] ?? 0, at);
  });
  return header;
}
