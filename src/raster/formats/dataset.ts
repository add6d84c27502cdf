import type { BlobInfo } from '../../blob/blob.js';
import type { Grid, Size } from '../../geo/grid.js';
import type { SensorModel } from '../../geo/placement.js';
import type { DataType } from '../dataType.js';
import type { Band } from '../description.js';

export type Compression =
  'none' | 'deflate' | 'lzw' | 'zstd' | 'packbits' | 'jpeg' | 'webp' | 'lerc' | 'jpeg2000';

/** How one array of pixels is stored in a file, in blocks: TIFF's model, which fits the other formats too. */
export interface Layout extends Size {
  file: BlobInfo;
  block: Size;
  /** Whether blocks keep their full size at the edges, as TIFF tiles do and strips do not. */
  padded: boolean;
  bandCount: number;
  /** Whether each band has blocks of its own, band after band. */
  planar: boolean;
  dataType: DataType;
  bits: number;
  /** Set where 64-bit integers are read as float64. */
  wideIntegers?: 'signed' | 'unsigned';
  littleEndian: boolean;
  compression: Compression;
  predictor: number;
  /** For each block, row after row; a length of 0 marks a sparse one. */
  offsets: Float64Array;
  lengths: Float64Array;
  /** What every block needs before it: JPEG's tables, or JPEG 2000's main header. */
  tables?: Uint8Array;
  ycbcr?: boolean;
  /** The codec that LERC blocks are wrapped in. */
  wrapper?: Compression;
  /** JPEG 2000: the offset and length of each part of each tile, and how many resolutions are left out. */
  jpeg2000?: { parts: [number, number][][]; reduction: number };
}

export interface Level {
  image: Layout;
  mask?: Layout;
}

/** A file's header, with its sidecars. Plain data. */
export interface Dataset {
  /** The full resolution, and then ever coarser overviews. */
  levels: Level[];
  grid: Grid;
  model?: SensorModel;
  bands: Band[];
  nodata?: number;
  /** The band that masks the others. */
  alpha?: number;
  palette?: Uint8Array;
  /** Set where rows are stored as columns. */
  transposed?: boolean;
  metadata: Record<string, unknown>;
}

/** The layout of a plain array that starts at `offset`, band after band unless it is not `planar`. */
export function plainLayout(
  file: BlobInfo,
  offset: number,
  form: Pick<
    Layout,
    'width' | 'height' | 'bandCount' | 'dataType' | 'bits' | 'littleEndian' | 'planar' | 'wideIntegers'
  >,
): Layout {
  const planes = form.planar ? form.bandCount : 1;
  const length = (form.width * form.height * form.bandCount * form.bits) / 8 / planes;
  return {
    ...form,
    file: infoOf(file),
    block: { width: form.width, height: form.height },
    padded: false,
    compression: 'none',
    predictor: 1,
    offsets: Float64Array.from({ length: planes }, (_, plane) => offset + plane * length),
    lengths: new Float64Array(planes).fill(length),
  };
}

export function infoOf({ location, address, size, version }: BlobInfo): BlobInfo {
  return { location, address, size, version };
}
