import type { Block, Mask } from '../block.js';
import { commonMask } from '../block.js';
import { bytesOf, DATA_TYPES, isFloat, type Samples } from '../dataType.js';
import type { Description } from '../description.js';
import { nodataOf } from './tiffHeader.js';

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

/** A block as one pixel-interleaved tile, padded to its full side. */
export function tileSamples(block: Block, side: number, description: Description): Uint8Array {
  const channels = block.bands.length;
  const tile = new DATA_TYPES[description.dataType].array(side * side * channels);
  block.bands.forEach((band, channel) => {
    const samples = filled(band, block.masks[channel], description);
    for (let row = 0; row < block.height; row++) {
      let to = row * side * channels + channel;
      for (let from = row * block.width, end = from + block.width; from < end; to += channels)
        tile[to] = samples[from++];
    }
  });
  return bytesOf(tile);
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
