import { GeoTIFF } from 'geotiff';
import { badSource, SwathError } from '../../base/errors.js';
import { fileName, isRemote, type Blob } from '../../blob/blob.js';

export const TAG = {
  NewSubfileType: 254,
  ImageWidth: 256,
  ImageLength: 257,
  BitsPerSample: 258,
  Compression: 259,
  Photometric: 262,
  FillOrder: 266,
  StripOffsets: 273,
  SamplesPerPixel: 277,
  RowsPerStrip: 278,
  StripByteCounts: 279,
  PlanarConfiguration: 284,
  Predictor: 317,
  ColorMap: 320,
  TileWidth: 322,
  TileLength: 323,
  TileOffsets: 324,
  TileByteCounts: 325,
  ExtraSamples: 338,
  SampleFormat: 339,
  JpegTables: 347,
  ModelPixelScale: 33550,
  ModelTiepoint: 33922,
  ModelTransformation: 34264,
  GeoKeyDirectory: 34735,
  GeoDoubleParams: 34736,
  GeoAsciiParams: 34737,
  GdalMetadata: 42112,
  GdalNodata: 42113,
  LercParameters: 50674,
  Rpc: 50844,
} as const;

/** The bits of NewSubfileType. */
export const OVERVIEW = 1;
export const MASK = 4;

const MOST_DIRECTORIES = 128;
const LARGEST_HEADER = 256 << 20;

/** One image file directory. A tag that is absent has no numbers. */
export interface Directory {
  littleEndian: boolean;
  numbers(tag: number): number[];
  text(tag: number): string | undefined;
}

/** Serves geotiff's many small reads from a few larger ones. */
function readAhead(blob: Blob): (offset: number, length: number) => Promise<ArrayBuffer> {
  const chunks: { offset: number; bytes: Buffer }[] = [];
  let total = 0;
  return async (offset, wanted) => {
    const end = Math.min(offset + wanted, blob.size);
    total += end - offset;
    if (offset >= blob.size || total > LARGEST_HEADER) throw new RangeError('outside the file');
    let chunk = chunks.find((held) => held.offset <= offset && held.offset + held.bytes.length >= end);
    if (!chunk) {
      // A remote file's first bytes came when it was opened, and are free. Beyond them, each read is a round trip.
      const ahead =
        isRemote(blob.address) && chunks.length > 0
          ? 3 * wanted + 2 ** 19
          : Math.max(wanted, chunks.length ? 2 ** 14 : 2 ** 17);
      chunks.push((chunk = { offset, bytes: await blob.read(offset, ahead) }));
    }
    return new Uint8Array(chunk.bytes.subarray(offset - chunk.offset, end - chunk.offset)).buffer;
  };
}

export function isTiff(start: Buffer): boolean {
  return ['49492a00', '4d4d002a', '49492b00', '4d4d002b'].includes(start.toString('hex', 0, 4));
}

export async function readDirectories(blob: Blob): Promise<Directory[]> {
  const read = readAhead(blob);
  const source = {
    fetch: (slices: { offset: number; length: number }[]) =>
      Promise.all(slices.map(({ offset, length }) => read(offset, length))),
  };
  const directories: Directory[] = [];
  try {
    const { parser, littleEndian, firstIFDOffset } = await GeoTIFF.fromSource(
      source as Parameters<typeof GeoTIFF.fromSource>[0],
    );
    // Its lazy arrays are read as little-endian, whatever the file's order.
    parser.eager = true;
    const seen = new Set([0]);
    for (let offset = firstIFDOffset; !seen.has(offset) && seen.size <= MOST_DIRECTORIES;) {
      seen.add(offset);
      const parsed = await parser.parseFileDirectoryAt(offset);
      const value = (tag: number): unknown => parsed.actualizedFields.get(tag);
      directories.push({
        littleEndian,
        numbers(tag) {
          const found = value(tag);
          return typeof found === 'number'
            ? [found]
            : typeof found === 'object'
              ? Array.from(found as ArrayLike<number>)
              : [];
        },
        text: (tag) =>
          typeof value(tag) === 'string' ? (value(tag) as string).replace(/\0+$/, '') : undefined,
      });
      offset = parsed.nextIFDByteOffset;
    }
  } catch (error) {
    if (error instanceof SwathError) throw error;
    directories.length = 0;
  }
  if (directories.length === 0)
    throw badSource(
      `${fileName(blob.location)} is truncated or corrupt: its TIFF header cannot be read. Copy it again.`,
    );
  return directories;
}
