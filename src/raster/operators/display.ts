import { z } from 'zod';
import { badInput } from '../../base/errors.js';
import type { Block } from '../block.js';
import { isFloat } from '../dataType.js';
import { bandIndex, derived, type Description } from '../description.js';
import { primitive, type Step } from '../graph/operator.js';
import { bandRef } from '../graph/parameters.js';
import type { Layer, Raster } from '../raster.js';
import { colormap } from '../render/colormaps.js';
import { colourTables, naturalBands, throughPalette, toColour } from '../render/colours.js';
import { fittedCurve, fixedCurve, HISTOGRAM_MODES, type Curve, type ToneOptions } from '../render/tone.js';
import { survey } from '../statistics/values.js';
import { viewOn } from '../warp/resample.js';

const percent = z.number().min(0).max(100);
const COLOURS = [{ name: 'red' }, { name: 'green' }, { name: 'blue' }];

const parameters = {
  bands: z.array(bandRef).optional(),
  histogram: z.enum(HISTOGRAM_MODES).optional(),
  stretch: z.array(percent).length(2).optional(),
  range: z.array(z.number()).length(2).optional(),
  gamma: z.number().positive().optional(),
  colormap: z.string().optional(),
};

export type DisplayOptions = z.input<z.ZodObject<typeof parameters>>;

interface Look extends ToneOptions {
  bands: number[];
  gamma: number;
  colormap?: string;
  byPalette: boolean;
}

function check(
  { histogram, stretch, range, colormap: name }: DisplayOptions,
  bands: number[],
  hasReference: boolean,
): void {
  if (bands.length !== 1 && bands.length !== 3)
    throw badInput(`"bands" has ${bands.length} bands. Give one, or three for red, green and blue.`);
  if (name !== undefined && colormap(name) && bands.length !== 1)
    throw badInput('A colormap colours one band. Name it in "bands".');
  if (range && (stretch || (histogram && histogram !== 'IGNORE')))
    throw badInput('"range" stands in place of "stretch" and "histogram". Give one or the other.');
  const falling = [stretch, range].find((pair) => pair && pair[0] >= pair[1]);
  if (falling)
    throw badInput(
      `[${falling.join(', ')}] must be a low value and then a higher one. A colormap is reversed by "_r" after its name.`,
    );
  if ((histogram === 'MATCH') !== hasReference)
    throw badInput('"histogram: MATCH" and a "reference" image go together.');
}

/** The brightness, from 0 to 1 and sorted, of the red, green and blue of an 8-bit image. */
async function referenceLevels(reference: Layer): Promise<Float64Array[]> {
  const sorted = await survey(reference, [0, 1, 2]);
  if (sorted[0].length === 0)
    throw badInput('The image to match has no valid pixel here. Give another as "reference".');
  return sorted.map((values) => values.map((value) => value / 255));
}

function curvesOf(look: Look, step: Step): Curve[] | Promise<Curve[]> {
  const [input, reference] = step.inputs;
  const fixed = fixedCurve(look, isFloat(input.description.dataType) ? 1 : 255);
  if (fixed) return look.bands.map(() => fixed);
  return step.remember(async () => {
    const levels = reference && (await referenceLevels(reference));
    return (await survey(input, look.bands)).map((sorted, index) =>
      fittedCurve(look, sorted, levels?.[look.bands.length === 1 ? 1 : index]),
    );
  });
}

/** Whether an image is fit to be shown with its values as they are. */
export function isDisplayable({ dataType }: Description): boolean {
  return dataType === 'UINT8';
}

export const display = primitive({
  name: 'Display',
  description:
    '8-bit colour, as `Image.rgb` gives it. Under MATCH, a second input is the 8-bit colour image to match.',
  parameters,
  inputs: [1, 2],

  describe(given, [input, reference]) {
    const bands = given.bands?.map((ref) => bandIndex(input, ref)) ?? naturalBands(input);
    check(given, bands, reference !== undefined);
    if (reference && (!isDisplayable(reference) || reference.bands.length < 3))
      throw badInput('The image to match must have three bands of 8 bits.');
    const byPalette = input.palette !== undefined && Object.keys(given).length === 0;
    const look: Look = { ...given, bands, gamma: given.gamma ?? 1, byPalette };
    return {
      description: { ...derived(input, COLOURS, 'UINT8'), masked: input.masked, colormap: given.colormap },
      state: look,
    };
  },

  open(look, step) {
    const [input] = step.inputs;
    let tables: Uint8Array[] | undefined;
    async function colour(block: Block, source: Raster): Promise<Block> {
      if (look.byPalette) return throughPalette(block, input.description.palette!);
      return toColour(
        block,
        source.dataType,
        await curvesOf(look, step),
        (tables ??= colourTables(look.gamma, look.colormap)),
      );
    }
    const coloured = (source: Raster): Raster => ({
      grid: source.grid,
      dataType: 'UINT8',
      async read(window, wanted) {
        const { bands, masks } = await colour(await source.read(window, look.bands), source);
        return {
          width: window.width,
          height: window.height,
          bands: wanted.map((band) => bands[band]),
          masks: wanted.map((band) => masks[band]),
        };
      },
    });
    return {
      at: (scale) => coloured(input.at(scale)),
      // Values are resampled and then coloured, so that no colour comes out that the colormap lacks.
      on: (grid) => coloured(viewOn(input, grid)),
      legend: async () => ({
        curve: (await curvesOf(look, step))[0],
        tables: colourTables(look.gamma, look.colormap),
      }),
    };
  },
});
