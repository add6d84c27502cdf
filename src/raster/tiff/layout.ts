import { badSource, unsupported } from '../../base/errors.js';
import { fileName, type BlobInfo } from '../../blob/blob.js';
import { typeWith } from '../dataType.js';
import { infoOf, type Compression, type Layout } from '../formats/dataset.js';
import { TAG, type Directory } from './directories.js';

const COMPRESSIONS: Record<number, Compression | undefined> = {
  1: 'none',
  5: 'lzw',
  7: 'jpeg',
  8: 'deflate',
  32946: 'deflate',
  32773: 'packbits',
  34887: 'lerc',
  50000: 'zstd',
  50001: 'webp',
};
const OTHER_COMPRESSIONS: Record<number, string | undefined> = {
  2: 'CCITT RLE',
  3: 'CCITT fax 3',
  4: 'CCITT fax 4',
  6: 'old-style JPEG',
  34925: 'LZMA',
  50002: 'JPEG XL',
};
const KINDS = { 1: 'unsigned', 2: 'signed', 3: 'float', 4: 'unsigned' } as const;
const CMYK = 5;
const YCBCR = 6;
const MOST_BANDS = 4096;

/** How one directory's pixels are stored. Refuses what cannot be decoded, and a file that is cut short. */
export function layoutOf(directory: Directory, file: BlobInfo): Layout {
  const name = fileName(file.location);
  const number = (tag: number, fallback = 0): number => directory.numbers(tag).at(0) ?? fallback;
  const refuse = (what: string): Error =>
    unsupported(`${name} ${what}, which Swath does not read. Convert it with gdal_translate.`);
  const corrupt = (why: string): Error =>
    badSource(`${name} is truncated or corrupt: ${why}. Copy it again.`);

  const [width, height, bandCount] = [
    number(TAG.ImageWidth),
    number(TAG.ImageLength),
    number(TAG.SamplesPerPixel, 1),
  ];
  const padded = number(TAG.TileWidth) > 0;
  const block = padded
    ? { width: number(TAG.TileWidth), height: number(TAG.TileLength) }
    : { width, height: Math.min(height, number(TAG.RowsPerStrip) || height) };
  const bits = number(TAG.BitsPerSample, 1);
  const sizes = [width, height, bandCount, bits, block.width, block.height];
  if (
    !sizes.every((size) => Number.isInteger(size) && size > 0 && size < 2 ** 31) ||
    bandCount > MOST_BANDS
  ) {
    throw corrupt(`its size is given as ${bandCount} x ${height} x ${width}`);
  }

  const code = number(TAG.Compression, 1);
  const compression = COMPRESSIONS[code];
  if (!compression) throw refuse(`is compressed with ${OTHER_COMPRESSIONS[code] ?? `method ${code}`}`);
  const kind = KINDS[number(TAG.SampleFormat, 1) as keyof typeof KINDS];
  const dataType = kind && typeWith(kind, bits);
  const odd =
    kind === 'float' ? ![16, 32, 64].includes(bits) : kind === 'signed' && ![8, 16, 32].includes(bits);
  if (!dataType || odd || new Set(directory.numbers(TAG.BitsPerSample)).size > 1)
    throw refuse(`has ${bits}-bit ${kind ?? 'complex'} samples`);
  const photometric = number(TAG.Photometric, 1);
  if (photometric === CMYK) throw refuse('is CMYK');
  if (photometric === YCBCR && compression !== 'jpeg') throw refuse('is YCbCr without JPEG');
  if (['jpeg', 'webp'].includes(compression) && bits !== 8)
    throw refuse(`is ${bits}-bit ${compression.toUpperCase()}`);
  if (number(TAG.FillOrder, 1) !== 1) throw refuse('has its bits in reverse order');
  const predictor = ['deflate', 'lzw', 'zstd'].includes(compression) ? number(TAG.Predictor, 1) : 1;
  if (predictor !== 1 && (![2, 3].includes(predictor) || ![8, 16, 32, 64].includes(bits)))
    throw refuse(`has predictor ${predictor} on ${bits} bits`);

  const planar = number(TAG.PlanarConfiguration, 1) === 2 && bandCount > 1;
  const offsets = Float64Array.from(directory.numbers(padded ? TAG.TileOffsets : TAG.StripOffsets));
  const lengths = Float64Array.from(directory.numbers(padded ? TAG.TileByteCounts : TAG.StripByteCounts));
  const blockCount =
    Math.ceil(width / block.width) * Math.ceil(height / block.height) * (planar ? bandCount : 1);
  if (Math.min(offsets.length, lengths.length) < blockCount)
    throw corrupt(`it lists ${Math.min(offsets.length, lengths.length)} of its ${blockCount} blocks`);
  if (
    offsets.some(
      (offset, index) => !(Number.isInteger(offset + lengths[index]) && offset >= 0 && lengths[index] >= 0),
    )
  )
    throw corrupt('its block table is not valid');
  const end = offsets.reduce((furthest, offset, index) => Math.max(furthest, offset + lengths[index]), 0);
  if (end > file.size) throw corrupt(`its pixels run to byte ${end}, and it has ${file.size}`);

  return {
    file: infoOf(file),
    width,
    height,
    block,
    padded,
    bandCount,
    planar,
    dataType,
    bits,
    compression,
    predictor,
    offsets,
    lengths,
    littleEndian: directory.littleEndian,
    tables: Uint8Array.from(directory.numbers(TAG.JpegTables)),
    ycbcr: photometric === YCBCR,
    wrapper: (['none', 'deflate', 'zstd'] as const)[directory.numbers(TAG.LercParameters).at(1) ?? 0],
  };
}
