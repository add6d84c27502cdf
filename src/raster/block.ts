import { area, intersect, type Size, type Window } from '../geo/grid.js';
import { DATA_TYPES, type DataType, type Samples } from './dataType.js';

/** 1 where a pixel is valid and 0 where it is masked; null where all are valid. */
export type Mask = Uint8Array | null;

/** Some bands of some window, row after row. Bands may share one mask, and nobody writes to a block that they were given. */
export interface Block extends Size {
  bands: Samples[];
  masks: Mask[];
}

export function maskedBlock(size: Size, bandCount: number, dataType: DataType): Block {
  const none = new Uint8Array(area(size));
  const bands = Array.from({ length: bandCount }, () => new DATA_TYPES[dataType].array(area(size)));
  return { width: size.width, height: size.height, bands, masks: bands.map(() => none) };
}

export function bothMasks(a: Mask, b: Mask): Mask {
  if (a === null || b === null || a === b) return a ?? b;
  const both = new Uint8Array(a.length);
  for (let i = 0; i < both.length; i++) both[i] = a[i] & b[i];
  return both;
}

/** Valid where every band is. */
export function commonMask(masks: Mask[]): Mask {
  return [...new Set(masks)].reduce(bothMasks, null);
}

/** Changes each distinct mask once, so that bands which shared a mask still do. */
export function mapMasks(masks: Mask[], change: (mask: Mask) => Mask): Mask[] {
  const changed = new Map([...new Set(masks)].map((mask) => [mask, change(mask)]));
  return masks.map((mask) => changed.get(mask) as Mask);
}

/** Masks where samples equal `nodata`, or are not finite. */
export function maskOfValues(samples: Samples, nodata = NaN): Mask {
  const floating = samples instanceof Float32Array || samples instanceof Float64Array;
  let mask: Mask = null;
  if (floating) {
    for (let i = 0; i < samples.length; i++) {
      const value = samples[i];
      if (value - value !== 0 || value === nodata) (mask ??= new Uint8Array(samples.length).fill(1))[i] = 0;
    }
  } else {
    const first = Number.isNaN(nodata) ? -1 : samples.indexOf(nodata);
    if (first < 0) return null;
    mask = new Uint8Array(samples.length).fill(1);
    for (let i = first; i < samples.length; i++) if (samples[i] === nodata) mask[i] = 0;
  }
  return mask;
}

/** A copy in which masked pixels are NaN. */
export function withNaN(samples: Samples, mask: Mask): Float64Array {
  const values = new Float64Array(samples);
  if (mask) for (let i = 0; i < values.length; i++) if (mask[i] === 0) values[i] = NaN;
  return values;
}

/** Copies what two windows have in common from one's array to the other's. */
export function copyOverlap(from: Samples, fromWindow: Window, to: Samples, toWindow: Window): void {
  const common = intersect(fromWindow, toWindow);
  if (!common) return;
  for (let row = common.y; row < common.y + common.height; row++) {
    const start = (row - fromWindow.y) * fromWindow.width + common.x - fromWindow.x;
    to.set(
      from.subarray(start, start + common.width),
      (row - toWindow.y) * toWindow.width + common.x - toWindow.x,
    );
  }
}

/** One block for `window` out of pieces that do not overlap. What none of them covers is masked. */
export function assemble(
  window: Window,
  pieces: [Window, Block][],
  bandCount: number,
  dataType: DataType,
): Block {
  const { bands, width, height } = maskedBlock(window, bandCount, dataType);
  for (const [place, piece] of pieces)
    bands.forEach((band, index) => copyOverlap(piece.bands[index], place, band, window));
  const covered =
    pieces.reduce((sum, [place]) => sum + area(intersect(place, window) ?? { width: 0, height: 0 }), 0) ===
    area(window);

  const masks: Mask[] = [];
  for (let index = 0; index < bandCount; index++) {
    if (index > 0 && pieces.every(([, piece]) => piece.masks[index] === piece.masks[index - 1])) {
      masks.push(masks[index - 1]);
    } else if (covered && pieces.every(([, piece]) => piece.masks[index] === null)) {
      masks.push(null);
    } else {
      const mask = new Uint8Array(area(window));
      for (const [place, piece] of pieces)
        copyOverlap(piece.masks[index] ?? new Uint8Array(area(place)).fill(1), place, mask, window);
      masks.push(mask);
    }
  }
  return { width, height, bands, masks };
}
