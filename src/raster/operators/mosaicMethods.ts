import { area, type Window } from '../../geo/grid.js';
import { copyOverlap, maskOfValues, withNaN, type Block } from '../block.js';
import { storeAs, widen, type DataType } from '../dataType.js';

export const METHODS = ['FIRST', 'MEAN', 'MEDIAN', 'MIN', 'MAX'] as const;
export type Method = (typeof METHODS)[number];

/** Takes the scenes of one window one at a time. */
export interface Blender {
  /** "full" where no later scene could change anything. */
  add(part: Window, block: Block): 'full' | 'open';
  finish(): Block;
}

/** Folds `next` into `held`; both have NaN where they are masked. */
function fold(
  method: Exclude<Method, 'MEDIAN'>,
  held: Float64Array,
  next: Float64Array,
  counts: Uint16Array,
): void {
  for (let i = 0; i < held.length; i++) {
    const value = next[i];
    if (Number.isNaN(value)) continue;
    if (++counts[i] === 1) held[i] = value;
    else if (method === 'MEAN') held[i] += (value - held[i]) / counts[i];
    else if (method === 'MIN' ? value < held[i] : method === 'MAX' && value > held[i]) held[i] = value;
  }
}

function medians(layers: Float64Array[], into: Float64Array): void {
  const sorted = new Float64Array(layers.length);
  for (let i = 0; i < into.length; i++) {
    let count = 0;
    for (const layer of layers) {
      if (Number.isNaN(layer[i])) continue;
      let at = count++;
      for (; at > 0 && sorted[at - 1] > layer[i]; at--) sorted[at] = sorted[at - 1];
      sorted[at] = layer[i];
    }
    if (count > 0) into[i] = (sorted[(count - 1) >> 1] + sorted[count >> 1]) / 2;
  }
}

export function blender(method: Method, window: Window, bandCount: number, dataType: DataType): Blender {
  const blank = (): Float64Array => new Float64Array(area(window)).fill(NaN);
  let planes: { held: Float64Array; counts: Uint16Array; layers: Float64Array[] }[] | undefined;
  const start = (): NonNullable<typeof planes> =>
    Array.from({ length: bandCount }, () => ({
      held: blank(),
      counts: new Uint16Array(area(window)),
      layers: [],
    }));
  let alone: Block | undefined;

  return {
    add(part, block) {
      if (
        method === 'FIRST' &&
        !planes &&
        area(part) === area(window) &&
        block.masks.every((mask) => mask === null)
      ) {
        alone = { ...block, bands: block.bands.map((samples) => widen(samples, dataType)) };
        return 'full';
      }
      (planes ??= start()).forEach(({ held, counts, layers }, band) => {
        const next = blank();
        copyOverlap(withNaN(block.bands[band], block.masks[band]), part, next, window);
        if (method === 'MEDIAN') layers.push(next);
        else fold(method, held, next, counts);
      });
      return method === 'FIRST' && planes.every(({ counts }) => !counts.includes(0)) ? 'full' : 'open';
    },

    finish() {
      if (alone) return alone;
      planes ??= start();
      if (method === 'MEDIAN') for (const { held, layers } of planes) medians(layers, held);
      const masks = planes.map(({ held }) => maskOfValues(held));
      return {
        width: window.width,
        height: window.height,
        masks,
        bands: planes.map(({ held }) => storeAs(held, dataType)),
      };
    },
  };
}
