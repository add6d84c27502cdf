import { area } from '../../geo/grid.js';
import { commonMask, type Block } from '../block.js';
import { commonType, widen, type DataType, type Samples } from '../dataType.js';
import type { Description } from '../description.js';
import { colormap } from './colormaps.js';
import { levelAt, type Curve } from './tone.js';

/** Brightness is counted in so many steps: a multiple of both 255 and 256, so that neither rounding to a byte nor a colormap's bins lose anything. */
const STEPS = 255 * 256;

/** Red, green and blue where the image has them; else its first three bands, or its first. */
export function naturalBands({ bands }: Description): number[] {
  const named = ['red', 'green', 'blue'].map((colour) =>
    bands.findIndex(({ name }) => name.toLowerCase() === colour),
  );
  return !named.includes(-1) ? named : bands.length >= 3 ? [0, 1, 2] : [0];
}

/** For each of red, green and blue, its byte at each step of brightness. */
export function colourTables(gamma: number, name?: string): Uint8Array[] {
  const colours = name === undefined ? undefined : colormap(name);
  const tables = [0, 1, 2].map(() => new Uint8Array(STEPS + 1));
  for (let step = 0; step <= STEPS; step++) {
    const bright = gamma === 1 ? step : STEPS * (step / STEPS) ** (1 / gamma);
    const bin = Math.min(255, Math.floor(bright / 255));
    for (let channel = 0; channel < 3; channel++)
      tables[channel][step] = colours ? colours[3 * bin + channel] : Math.floor((bright + 128) / 256);
  }
  return tables;
}

function stepsOf(samples: Samples, dataType: DataType, curve: Curve): Uint16Array {
  const values = widen(samples, commonType([dataType, 'FLOAT32']));
  const steps = new Uint16Array(values.length);
  const [low, high] = curve.values;
  const straight = curve.values.length === 2 && curve.levels[0] === 0 && curve.levels[1] === 1;
  const gain = STEPS / (high - low);
  for (let i = 0; i < steps.length; i++) {
    const step = straight ? (values[i] - low) * gain : levelAt(curve, values[i]) * STEPS;
    steps[i] = step > STEPS ? STEPS : step > 0 ? step + 1e-9 : 0;
  }
  return steps;
}

function lookUp(steps: Uint16Array, table: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(steps.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = table[steps[i]];
  return bytes;
}

/** Three bands of bytes from one band or three. A pixel is shown where all of them are valid. */
export function toColour(block: Block, dataType: DataType, curves: Curve[], tables: Uint8Array[]): Block {
  const steps = block.bands.map((samples, index) => stepsOf(samples, dataType, curves[index]));
  const mask = commonMask(block.masks);
  return {
    ...block,
    bands: tables.map((table, channel) => lookUp(steps[channel] ?? steps[0], table)),
    masks: [mask, mask, mask],
  };
}

export function throughPalette(block: Block, palette: Uint8Array): Block {
  const [[classes], [mask]] = [block.bands, block.masks];
  const bands = [0, 1, 2].map((channel) =>
    new Uint8Array(area(block)).map((_, at) => palette[4 * classes[at] + channel]),
  );
  return { ...block, bands, masks: [mask, mask, mask] };
}
