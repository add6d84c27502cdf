import { area, expand, intersect, whole, type Grid, type Size, type Window } from '../../geo/grid.js';
import type { Point } from '../../geo/projection.js';
import { mapMasks, maskedBlock, maskOfValues, type Block, type Mask } from '../block.js';
import { commonType, DATA_TYPES, storeAs, widen, type DataType, type Samples } from '../dataType.js';
import { readInPieces, type Raster } from '../raster.js';
import { average, bilinear, cubic, widened, type Floats, type Plane, type Taps } from './kernels.js';
import { outlinesOf, positionsOf, type Mesh, type Positions } from './positions.js';
import { quickBilinear } from './quickBilinear.js';
import { kernelType } from '../wasm.js';
import { boundsOfPaths, type BBox } from '../../geo/geometry/bounds.js';

export const RESAMPLINGS = ['NEAREST', 'BILINEAR', 'CUBIC', 'AVERAGE'] as const;
export type Resampling = (typeof RESAMPLINGS)[number];

export interface WarpOptions {
  resampling: Resampling;
  /** Source pixels to one of the output's, along each axis, where the kernel is to be widened by that. */
  shrink?: Point;
  /** Where the pixels of a window fall in the source. `offset` is 0.5 for centres and 0 for corners. */
  locate(window: Window, offset: number): Mesh | Promise<Positions>;
}

/** A window whose source has more values than this is computed in halves. */
const LARGEST_SOURCE = 1 << 23;
/** A centre that is on a pixel's edge, but for rounding, belongs to the pixel after it. */
const NUDGE = 1e-7;

/** Where the source is not, or a position has no place. */
function misses([left, top, right, bottom]: BBox, { width, height }: Size, slack: number): boolean {
  return !(right >= -slack && bottom >= -slack && left <= width + slack && top <= height + slack);
}

/** The pixels under the positions that are within `slack` of the source. */
function windowUnder(located: Mesh | Positions, source: Size, slack: number): Window | null {
  const boxes =
    'cells' in located
      ? outlinesOf(located).map((outline) => boundsOfPaths([outline]))
      : [boundsOfPositions(located)];
  const corners = boxes
    .filter((box) => !misses(box, source, slack))
    .map((box) => [box.slice(0, 2), box.slice(2)]);
  if (corners.length === 0) return null;
  const [left, top, right, bottom] = boundsOfPaths(corners).map(Math.floor);
  return { x: left, y: top, width: right - left + 1, height: bottom - top + 1 };
}

function boundsOfPositions({ xs, ys }: Positions): BBox {
  const box: BBox = [Infinity, Infinity, -Infinity, -Infinity];
  for (let i = 0; i < xs.length; i++) {
    if (xs[i] < box[0]) box[0] = xs[i];
    if (ys[i] < box[1]) box[1] = ys[i];
    if (xs[i] > box[2]) box[2] = xs[i];
    if (ys[i] > box[3]) box[3] = ys[i];
  }
  return box;
}

/** Moves the positions into `window`, in place. The window holds every position that is in the source. */
function tapsIn({ xs, ys }: Positions, { x: left, y: top, width, height }: Window): Taps {
  const nearest = new Int32Array(xs.length);
  for (let i = 0; i < xs.length; i++) {
    const x = (xs[i] -= left) + NUDGE;
    const y = (ys[i] -= top) + NUDGE;
    nearest[i] = x >= 0 && y >= 0 && x < width && y < height ? (y | 0) * width + (x | 0) : -1;
  }
  return { xs, ys, nearest };
}

function maskUnder({ nearest }: Taps, source: Mask): Mask {
  if (!source && !nearest.includes(-1)) return null;
  const mask = new Uint8Array(nearest.length);
  for (let i = 0; i < mask.length; i++) if (nearest[i] >= 0) mask[i] = source ? source[nearest[i]] : 1;
  return mask;
}

function pick({ nearest }: Taps, samples: Samples, dataType: DataType): Samples {
  const out = new DATA_TYPES[dataType].array(nearest.length);
  for (let i = 0; i < out.length; i++) if (nearest[i] >= 0) out[i] = samples[nearest[i]];
  return out;
}

function resample(
  source: Block,
  taps: Taps,
  size: Size,
  dataType: DataType,
  { resampling, shrink }: WarpOptions,
): Block {
  const working = commonType([dataType, 'FLOAT32']);
  const masks = resampling === 'AVERAGE' ? [] : mapMasks(source.masks, (mask) => maskUnder(taps, mask));
  const bands = source.bands.map((samples, index) => {
    if (resampling === 'NEAREST') return pick(taps, samples, dataType);
    // Kernels that only ever see floats stay compiled for them.
    const plane: Plane = {
      values: widen(samples, working) as Floats,
      mask: source.masks[index],
      width: source.width,
      height: source.height,
    };
    const out = new DATA_TYPES[working].array(area(size)) as Floats;
    if (resampling === 'AVERAGE') {
      average(plane, taps, out, size);
      masks.push(maskOfValues(out));
    } else if (shrink) {
      widened(plane, taps, out, resampling === 'CUBIC' ? 2 : 1, shrink);
    } else {
      (resampling === 'CUBIC' ? cubic : bilinear)(plane, taps, out);
    }
    return storeAs(out, dataType);
  });
  return { width: size.width, height: size.height, bands, masks };
}

function halves({ x, y, width, height }: Window): Window[] {
  const [left, top] = [Math.ceil(width / 2), Math.ceil(height / 2)];
  if (width > height)
    return [
      { x, y, width: left, height },
      { x: x + left, y, width: width - left, height },
    ];
  return [
    { x, y, width, height: top },
    { x, y: y + top, width, height: height - top },
  ];
}

/** `source` resampled onto `grid`. A pixel is valid where the source pixel under its centre is; masked pixels never enter it. */
export function warp(source: Raster, grid: Grid, options: WarpOptions): Raster {
  const { dataType } = source;
  const corners = options.resampling === 'AVERAGE';
  const shrink = Math.max(...(options.shrink ?? [1]));
  // One more, so that a window at the edge still has two columns and two rows.
  const reach =
    1 + Math.ceil({ NEAREST: 1, AVERAGE: 1, BILINEAR: shrink, CUBIC: 2 * shrink }[options.resampling]);

  const quick = options.resampling === 'BILINEAR' && !options.shrink && kernelType(dataType) !== undefined;

  const raster: Raster = {
    grid,
    dataType,
    async read(window, bands) {
      const located = corners ? { ...window, width: window.width + 1, height: window.height + 1 } : window;
      const positions = await options.locate(located, corners ? 0 : 0.5);
      const under = windowUnder(positions, source.grid, corners ? 2 * shrink + 1 : NUDGE);
      const needed = under && intersect(expand(under, reach), whole(source.grid));
      if (!needed) return maskedBlock(window, bands.length, dataType);
      if (area(needed) * bands.length > LARGEST_SOURCE && area(window) > 1)
        return readInPieces(raster, window, halves(window), bands);
      const block = await source.read(needed, bands);
      if (!('cells' in positions))
        return resample(block, tapsIn(positions, needed), window, dataType, options);
      if (quick && needed.width > 1 && needed.height > 1)
        return quickBilinear(block, needed, positions, dataType);
      return resample(block, tapsIn(positionsOf(positions), needed), window, dataType, options);
    },
  };
  return raster;
}
