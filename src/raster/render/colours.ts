import { area } from '../../geo/grid.js';
import { commonMask, type Block } from '../block.js';
import type { DataType, Samples } from '../dataType.js';
import type { Description } from '../description.js';
import { colormap } from './colormaps.js';
import { levelAt, type Curve } from './tone.js';
import { kernelType, withKernels } from '../wasm.js';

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

function stepsOf(samples: Samples, curve: Curve): Uint16Array {
  const steps = new Uint16Array(samples.length);
  for (let i = 0; i < steps.length; i++)
    steps[i] = Math.max(0, Math.min(STEPS, levelAt(curve, samples[i]) * STEPS + 1e-9));
  return steps;
}

/** Three bands of bytes from one band or three. A pixel is shown where all of them are valid. */
export function toColour(block: Block, dataType: DataType, curves: Curve[], tables: Uint8Array[]): Block {
  const [count, type, mask] = [area(block), kernelType(dataType), commonMask(block.masks)];
  const bands = withKernels((kernels, scratch) => {
    const steps = block.bands.map((samples, index) => {
      const { values, levels } = curves[index];
      if (type === undefined || levels.length !== 2 || levels[0] !== 0 || levels[1] !== 1)
        return scratch.put(stepsOf(samples, curves[index]));
      const address = scratch.reserve(2 * count);
      kernels.stretch(
        type,
        scratch.put(samples),
        count,
        values[0],
        STEPS / (values[1] - values[0]),
        STEPS,
        address,
      );
      return address;
    });
    const out = scratch.reserve(count);
    return tables.map((table, channel) => {
      kernels.lookUp(steps[channel] ?? steps[0], count, scratch.put(table), out);
      return scratch.take('UINT8', out, count);
    });
  });
  return { width: block.width, height: block.height, bands, masks: [mask, mask, mask] };
}

export function throughPalette(block: Block, palette: Uint8Array): Block {
  const [[classes], [mask]] = [block.bands, block.masks];
  const bands = [0, 1, 2].map((channel) =>
    new Uint8Array(area(block)).map((_, at) => palette[4 * classes[at] + channel]),
  );
  return { ...block, bands, masks: [mask, mask, mask] };
}
