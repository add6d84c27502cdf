import { badSource, messageOf, SwathError } from '../../base/errors.js';
import { fileName, isRemote } from '../../blob/blob.js';
import type { Range } from '../../blob/readRanges.js';
import type { Size, Window } from '../../geo/grid.js';
import { decompress } from '../codecs/decompress.js';
import { toSamples } from '../codecs/samples.js';
import type { Layout } from './dataset.js';

const SLICE_BYTES = 1 << 20;
const SLICE_WIDTH = 1024;

function rowBytes(layout: Layout, width: number): number {
  return Math.ceil((width * (layout.planar ? 1 : layout.bandCount) * layout.bits) / 8);
}

/** Uncompressed strips are as good as one plain array, which can be read in slices of any shape. */
function isSliced({ compression, padded, lengths }: Layout): boolean {
  return compression === 'none' && !padded && !lengths.includes(0);
}

/** The units in which a layout is read and cached. */
export interface Blocks {
  size: Size;
  /** The number of the block that starts at (x, y). */
  indexOf(x: number, y: number, plane: number): number;
  isSparse(index: number): boolean;
  ranges(index: number): Range[];
  /** The samples of the rows that are inside the image, interleaved, `stride` pixels to a row. */
  decode(index: number, parts: Uint8Array[]): Promise<Uint8Array>;
  stride(x: number): number;
}

export function blocksOf(layout: Layout): Blocks {
  const sliced = isSliced(layout);
  let size = layout.block;
  if (sliced) {
    const narrow = layout.width > 2 * SLICE_WIDTH && layout.bits % 8 === 0 && !isRemote(layout.file.address);
    const width = narrow ? SLICE_WIDTH : layout.width;
    size = { width, height: Math.min(256, Math.ceil(SLICE_BYTES / rowBytes(layout, width))) };
  }
  const [across, down] = [Math.ceil(layout.width / size.width), Math.ceil(layout.height / size.height)];
  const stride = (x: number): number => (sliced ? Math.min(size.width, layout.width - x) : size.width);
  const corrupt = (index: number, why: string): SwathError =>
    badSource(
      `${fileName(layout.file.location)} is corrupt: block ${index} cannot be decoded, since ${why}. Copy the file again.`,
    );

  function windowOf(index: number): Window {
    const [x, y] = [(index % across) * size.width, (Math.floor(index / across) % down) * size.height];
    return { x, y, width: stride(x), height: Math.min(size.height, layout.height - y) };
  }

  function sliceRanges(index: number): Range[] {
    const { x, y, width, height } = windowOf(index);
    const firstStrip = Math.floor(index / (across * down)) * Math.ceil(layout.height / layout.block.height);
    const ranges: Range[] = [];
    for (let row = y; row < y + height; row++) {
      const strip = firstStrip + Math.floor(row / layout.block.height);
      const within = (row % layout.block.height) * rowBytes(layout, layout.width) + rowBytes(layout, x);
      const range = { offset: layout.offsets[strip] + within, length: rowBytes(layout, width) };
      const last = ranges.at(-1);
      if (last && last.offset + last.length === range.offset) last.length += range.length;
      else ranges.push(range);
    }
    return ranges;
  }

  return {
    size,
    stride,
    indexOf: (x, y, plane) => (plane * down + y / size.height) * across + x / size.width,

    isSparse: (index) => !sliced && layout.lengths[index] === 0,

    ranges(index) {
      if (sliced) return sliceRanges(index);
      if (layout.jpeg2000)
        return layout.jpeg2000.parts[index].map(([offset, length]) => ({ offset, length }));
      return [{ offset: layout.offsets[index], length: layout.lengths[index] }];
    },

    async decode(index, parts) {
      const { width, height } = windowOf(index);
      const needed = rowBytes(layout, width) * height;
      const stored = await decompress(
        layout.compression,
        parts,
        rowBytes(layout, width) * size.height,
        layout,
        index,
      ).catch((error: unknown) => {
        throw error instanceof SwathError ? error : corrupt(index, messageOf(error).split('\n')[0]);
      });
      if (stored.length < needed) throw corrupt(index, 'it does not have its declared size');
      return toSamples(stored.subarray(0, needed), layout, width, height);
    },
  };
}
