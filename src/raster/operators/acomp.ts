import { allBands } from '../description.js';
import { computed } from '../formula/evaluate.js';
import { band, linear } from '../formula/term.js';
import { macro, primitive } from '../graph/operator.js';
import { ignored } from '../graph/parameters.js';
import { percentileOfSorted, survey } from '../statistics/values.js';
import { cannotCalibrate, quantitiesOf, surfaceReflectance, toaReflectance } from './calibrate.js';

/** The darkest ground is at this percentile, and is taken to reflect this much (Chavez's one per cent). */
const DARK_PERCENTILE = 0.1;
const DARK_REFLECTANCE = 0.01;

const METHOD = `Dark-object subtraction: each band's ${DARK_PERCENTILE}th percentile of TOA reflectance over the whole product, less ${DARK_REFLECTANCE}, is taken for haze. This is not DigitalGlobe's AComp, which is not public.`;

/** Both inputs are TOA reflectance: the image, and the whole product that it is a part of. */
export const darkObjectSubtraction = primitive({
  name: 'DarkObjectSubtraction',
  description: METHOD,
  parameters: {},
  inputs: [2, 2],

  describe: (_parameters, [input]) => ({
    description: { ...input, metadata: { ...input.metadata, correction: 'ACOMP', acomp: METHOD } },
    state: null,
  }),

  open(_state, step) {
    const [input, product] = step.inputs;
    const haze = (): Promise<number[]> =>
      step.remember(async () =>
        (await survey(product, allBands(product.description))).map(
          (sorted) => Math.max(0, percentileOfSorted(sorted, DARK_PERCENTILE) - DARK_REFLECTANCE) || 0,
        ),
      );
    return {
      at(scale) {
        const source = input.at(scale);
        return {
          grid: source.grid,
          dataType: 'FLOAT32',
          read: async (window, bands) =>
            computed(
              source,
              (await haze()).map((level, index) => linear(band(index), 1, -level)),
              'FLOAT32',
            ).read(window, bands),
        };
      },
    };
  },
});

export const acomp = macro({
  name: 'Acomp',
  description:
    "Surface reflectance: the vendor's where the product is that, else by dark-object subtraction.",
  parameters: { acompMetadata: ignored },
  async expand(_parameters, [input], graphs) {
    const quantities = quantitiesOf(input.description);
    if (quantities.includes('ACOMP')) return graphs.apply(surfaceReflectance, {}, input);
    if (!quantities.includes('TOA') && input.description.metadata.correction !== 'TOA')
      throw cannotCalibrate(input.description, 'ACOMP');
    const toa = quantities.includes('TOA') ? await graphs.apply(toaReflectance, {}, input) : input;
    return graphs.apply(darkObjectSubtraction, {}, toa, toa);
  },
});
