import { z } from 'zod';
import { macro } from '../graph/operator.js';
import { bandRef, ignored } from '../graph/parameters.js';
import { display } from './display.js';

const fraction = z.number().min(0).max(1);
const neutral = z.literal(1, 'Only 1 is supported; use Gamma and the cutoffs').default(1);

export const stretchDra = macro({
  name: 'StretchDRA',
  description: '8-bit colour from three bands, stretched between two fractions of the histogram.',
  parameters: {
    BandSelection: z.array(bandRef).optional(),
    LowCutoff: fraction.default(0.02),
    HighCutoff: fraction.default(0.98),
    Gamma: z.number().positive().default(1),
    Brightness: neutral,
    Contrast: neutral,
    Histogram: ignored,
  },
  expand: ({ BandSelection, LowCutoff, HighCutoff, Gamma }, [input], graphs) =>
    graphs.apply(
      display,
      { bands: BandSelection, stretch: [100 * LowCutoff, 100 * HighCutoff], gamma: Gamma },
      input,
    ),
});

export const radiometricDra = macro({
  name: 'RadiometricDRA',
  description: '8-bit natural colour, stretched from 0.5 to 99.95 per cent with a gamma of 1.25.',
  parameters: {},
  expand: (_parameters, [input], graphs) =>
    graphs.apply(display, { stretch: [0.5, 99.95], gamma: 1.25 }, input),
});

export const universalDra = macro({
  name: 'UniversalDRA',
  description:
    'Leaves its input as it is (None), or gives 8-bit natural colour by RadiometricDRA or by HistogramDRA, a stretch from 2 to 98 per cent.',
  parameters: { draType: z.enum(['NONE', 'RADIOMETRICDRA', 'HISTOGRAMDRA']).default('NONE') },
  expand: ({ draType }, [input], graphs) =>
    draType === 'NONE'
      ? input
      : draType === 'HISTOGRAMDRA'
        ? graphs.apply(display, {}, input)
        : graphs.apply(radiometricDra, {}, input),
});
