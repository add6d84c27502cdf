import { badInput, badSource, unsupported } from '../../base/errors.js';
import { fileName, type Blob } from '../../blob/blob.js';
import { IDENTITY } from '../../geo/grid.js';
import { DATA_TYPES, typeWith } from '../dataType.js';
import { numberedBands, type Description } from '../description.js';
import { plainLayout, type Dataset } from './dataset.js';

const MAGIC = Buffer.from('\x93NUMPY', 'latin1');
const KINDS = { b: 'unsigned', u: 'unsigned', i: 'signed', f: 'float' } as const;
const MOST_BANDS = 4096;

export function isNpy(start: Buffer): boolean {
  return start.subarray(0, 6).equals(MAGIC);
}

/** A NumPy array of bands x rows x columns, or of rows x columns. */
export async function readNpy(blob: Blob): Promise<Dataset> {
  const name = fileName(blob.location);
  const start = await blob.read(0, 4096);
  const end =
    start.length < 12 ? 0 : start[6] === 1 ? 10 + start.readUInt16LE(8) : 12 + start.readUInt32LE(8);
  const header = start.toString('latin1', 0, end);
  const [, order, letter, bytes] = /'descr':\s*'([<>|=])([buif])([1248])'/.exec(header) ?? [];
  const shape = /'shape':\s*\(([^)]*)\)/.exec(header)?.[1].match(/\d+/g)?.map(Number);
  if (!letter || !shape)
    throw unsupported(
      `${name} does not hold an array of numbers. Save it with numpy.save(path, array.astype("float32")).`,
    );
  const [height, width] = shape.slice(-2);
  const bandCount = shape.length === 3 ? shape[0] : 1;
  if (![2, 3].includes(shape.length) || shape.includes(0) || bandCount > MOST_BANDS) {
    throw badInput(
      `${name} has the shape (${shape.join(', ')}). An image is bands x rows x columns, or rows x columns.`,
    );
  }

  const [kind, bits] = [KINDS[letter as keyof typeof KINDS], 8 * Number(bytes)];
  if (end + (bandCount * width * height * bits) / 8 > blob.size || (kind === 'float' && bits === 8)) {
    throw badSource(
      `${name} is truncated or corrupt: it is too short for its shape (${shape.join(', ')}). Upload it again.`,
    );
  }
  // In Fortran's order the bands vary fastest, and then the rows.
  const transposed = /'fortran_order':\s*True/.test(header);
  const image = plainLayout(blob, end, {
    ...(transposed ? { width: height, height: width } : { width, height }),
    bandCount,
    bits,
    littleEndian: order !== '>',
    planar: !transposed,
    dataType: typeWith(kind, bits) ?? 'FLOAT64',
    wideIntegers: bits === 64 && kind !== 'float' ? kind : undefined,
  });
  return {
    levels: [{ image }],
    grid: { width, height, transform: IDENTITY, crs: null },
    bands: numberedBands(bandCount),
    transposed,
    metadata: {},
  };
}

/** What comes before an image's samples in a .npy file. */
export function npyHeader({ dataType, bands, grid }: Description): Buffer {
  const { kind, bytes } = DATA_TYPES[dataType];
  const type = `${bytes === 1 ? '|' : '<'}${{ unsigned: 'u', signed: 'i', float: 'f' }[kind]}${bytes}`;
  const text = `{'descr': '${type}', 'fortran_order': False, 'shape': (${bands.length}, ${grid.height}, ${grid.width}), }`;
  return Buffer.concat([MAGIC, Buffer.from([1, 0, 118, 0]), Buffer.from(`${text.padEnd(117)}\n`)]);
}
