import { pixelMapping } from '../../geo/placement.js';
import { checkDatumShift } from '../../geo/transformer.js';
import { metresPerPixel } from '../area.js';
import { commonType, widen } from '../dataType.js';
import { withWarning, type Description } from '../description.js';
import { primitive } from '../graph/operator.js';
import type { Layer, Raster } from '../raster.js';
import { ratioOf, reachOf } from '../warp/overlap.js';
import { resampled } from '../warp/resample.js';

/** What several inputs have in common when they are brought onto the grid of the first. */
export function combined(inputs: Description[], grid = inputs[0].grid): Description {
  const [first] = inputs;
  let { metadata } = first;
  const scales = inputs.map((input) => {
    pixelMapping(grid, input);
    if (grid.crs && input.grid.crs)
      metadata = withWarning(metadata, checkDatumShift(input.grid.crs, grid.crs, metresPerPixel(first)));
    const reach = reachOf(input, grid);
    return reach ? input.coarsest.scale / ratioOf(input, grid, reach) : Infinity;
  });
  const shared = <Key extends 'nodata' | 'record'>(key: Key): Description[Key] | undefined =>
    inputs.every((input) => input[key] === first[key]) ? first[key] : undefined;
  return {
    grid,
    metadata,
    model: first.model,
    bands: first.bands,
    masked: true,
    nodata: shared('nodata'),
    record: shared('record'),
    dataType: commonType(inputs.map((input) => input.dataType)),
    coarsest: {
      scale: Math.min(...scales),
      pixels: inputs.reduce((sum, input) => sum + input.coarsest.pixels, 0),
    },
  };
}

/** The bands of all the layers, one after another, on the grid of the first one's level. */
export function merged(inputs: Layer[], scale: number): Raster {
  const first = inputs[0].at(scale);
  if (inputs.length === 1) return first;
  const dataType = commonType(inputs.map((input) => input.description.dataType));
  const rasters = [first];
  const origins = inputs.flatMap(({ description }, input) =>
    description.bands.map((_, band) => ({ input, band })),
  );
  return {
    grid: first.grid,
    dataType,
    async read(window, bands) {
      const wanted = bands.map((band) => origins[band]);
      const reads = [...new Set(wanted.map(({ input }) => input))].map(async (input) => {
        const own = wanted.filter((origin) => origin.input === input);
        rasters[input] ??= resampled(inputs[input], first.grid, { exact: scale < 2 });
        const block = await rasters[input].read(
          window,
          own.map(({ band }) => band),
        );
        return own.map(
          (origin, index) =>
            [origin, { samples: widen(block.bands[index], dataType), mask: block.masks[index] }] as const,
        );
      });
      const found = new Map((await Promise.all(reads)).flat());
      const planes = wanted.map((origin) => found.get(origin)!);
      return {
        width: window.width,
        height: window.height,
        bands: planes.map(({ samples }) => samples),
        masks: planes.map(({ mask }) => mask),
      };
    },
  };
}

export const bandMerge = primitive({
  name: 'BandMerge',
  description: 'The bands of all its inputs, one after another, on the grid of the first.',
  parameters: {},
  inputs: [1, Infinity],

  describe(_parameters, inputs) {
    const bands = inputs
      .flatMap((input) => input.bands)
      .map((band, index) => (/^b\d+$/.test(band.name) ? { ...band, name: `b${index}` } : band));
    return { description: { ...combined(inputs), bands }, state: null };
  },

  open: (_state, { inputs }) => ({ at: (scale) => merged(inputs, scale) }),
});
