import { commonMask, type Block, type Mask } from '../block.js';
import { DATA_TYPES, isFloat, type Samples } from '../dataType.js';
import type { Description } from '../description.js';
import { nodataOf } from './tiffHeader.js';
import { withKernels } from '../wasm.js';

/** Masked pixels as nodata, or 0. A valid value that resampling made equal to nodata moves by one, as in GDAL. */
export function filled(samples: Samples, mask: Mask, description: Description): Samples {
  const nodata = nodataOf(description);
  const collides = nodata !== undefined && !isFloat(description.dataType) && samples.includes(nodata);
  if (!mask && !collides) return samples;
  const out = samples.slice();
  const moved = collides ? nodata + (nodata === DATA_TYPES[description.dataType].max ? -1 : 1) : 0;
  for (let i = 0; i < out.length; i++) {
    if (mask && mask[i] === 0) out[i] = nodata ?? 0;
    else if (collides && out[i] === nodata) out[i] = moved;
  }
  return out;
}

/**
 * A block as one pixel-interleaved tile, padded to its full side. With `predicted`, after TIFF's predictor: each
 * sample less the one to its left; for floats, each of their bytes, gathered by significance.
 */
export function tileSamples(
  block: Block,
  side: number,
  description: Description,
  predicted = false,
): Uint8Array {
  const [channels, { bytes: size, kind }] = [block.bands.length, DATA_TYPES[description.dataType]];
  const [pixel, row] = [size * channels, size * channels * side];
  return withKernels((kernels, scratch) => {
    const [tile, plane] = [scratch.reserve(row * side), scratch.reserve(size * side * side)];
    if (block.width < side || block.height < side) scratch.view('UINT8', tile, row * side).fill(0);
    block.bands.forEach((band, channel) => {
      scratch
        .view(description.dataType, plane, band.length)
        .set(filled(band, block.masks[channel], description));
      kernels.spread(size, plane, block.width, block.height, pixel, row, tile + channel * size);
    });
    if (!predicted) return scratch.take('UINT8', tile, row * side);
    const other = scratch.reserve(row * side);
    if (kind !== 'float') {
      kernels.difference(size, tile, pixel, row, side, other);
      return scratch.take('UINT8', other, row * side);
    }
    kernels.regroupBytes(size, tile, row, side, other, 0);
    kernels.difference(1, other, channels, row, side, tile);
    return scratch.take('UINT8', tile, row * side);
  });
}

/** One bit a pixel: set where every band is valid. */
export function maskBits({ masks, width, height }: Block, side: number): Uint8Array {
  const mask = commonMask(masks);
  const bits = new Uint8Array((side * side) / 8);
  if (!mask) return bits.fill(255);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++)
      bits[(row * side + column) >> 3] |= mask[row * width + column] << (7 - (column & 7));
  }
  return bits;
}
