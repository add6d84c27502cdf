import { z } from 'zod';
import { badInput } from '../../base/errors.js';
import { area, cropGrid, intersect, whole, windowOver, type Window } from '../../geo/grid.js';
import type { Description } from '../description.js';
import { primitive, type Step } from '../graph/operator.js';
import { shifted, type Raster } from '../raster.js';

export function cropped(input: Description, window: Window): Description {
  const inside = intersect(window, whole(input.grid));
  return {
    ...input,
    grid: cropGrid(input.grid, window),
    masked: input.masked || !inside || area(inside) < area(window),
  };
}

/** The pixels of the input's level that cover the step's own grid. */
export function croppedLevel({ inputs: [input], description }: Step, scale: number): Raster {
  // A level on which the whole window is under a pixel would show its surroundings instead.
  const source = input.at(Math.min(scale, Math.max(description.grid.width, description.grid.height)));
  const window = windowOver(source.grid, description.grid);
  return shifted(source, window, cropGrid(source.grid, window));
}

export const crop = primitive({
  name: 'Crop',
  description:
    'A window in pixels, cut to the image. With `pad` it keeps its size, and what lies outside is masked.',
  parameters: {
    x: z.int32(),
    y: z.int32(),
    width: z.int32().min(1),
    height: z.int32().min(1),
    pad: z.boolean().default(false),
  },

  describe({ pad, ...window }, [input]) {
    const inside = intersect(window, whole(input.grid));
    if (!inside) {
      const { x, y, width, height } = window;
      throw badInput(
        `The window of ${width} x ${height} at (${x}, ${y}) misses the image, which is ${input.grid.width} wide and ${input.grid.height} high.`,
      );
    }
    return { description: cropped(input, pad ? window : inside), state: null };
  },

  open: (_state, step) => ({ at: (scale) => croppedLevel(step, scale) }),
});
