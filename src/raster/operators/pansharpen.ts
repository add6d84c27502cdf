import { badInput } from '../../base/errors.js';
import { area, coarsenGrid, intersect, piecesOf, square, whole, type Window } from '../../geo/grid.js';
import { withNaN } from '../block.js';
import { allBands } from '../description.js';
import { primitive } from '../graph/operator.js';
import { ignored } from '../graph/parameters.js';
import type { Layer, Raster } from '../raster.js';
import { parallelTo, sharpened } from '../sharpen/sharpen.js';
import { ratioOf, reachOf } from '../warp/overlap.js';
import { powerOfTwoBelow } from '../warp/reduce.js';
import { resampled } from '../warp/resample.js';
import { combined } from './bandMerge.js';

const METHOD = 'Additive detail injection with regression gains, and mean-preserving interpolation.';
/** The gains are fitted on about so many patches of this side, spread over the image. */
const PATCHES = 5;
const PATCH = 128;

function patchesOf(overlap: Window): Window[] {
  if (area(overlap) <= (PATCHES * PATCH) ** 2) return [...piecesOf(overlap, square(1024))];
  const at = (start: number, length: number, step: number): number =>
    start + Math.floor((length * (step + 0.5)) / PATCHES - PATCH / 2);
  return [...Array(PATCHES ** 2).keys()].flatMap(
    (index) =>
      intersect(
        {
          x: at(overlap.x, overlap.width, index % PATCHES),
          y: at(overlap.y, overlap.height, Math.floor(index / PATCHES)),
          ...square(PATCH),
        },
        overlap,
      ) ?? [],
  );
}

/** For each band, the least-squares slope of its steps from pixel to pixel on those of the pan, averaged to its grid. */
async function fitGains(ms: Raster, bands: number[], pan: Layer): Promise<number[]> {
  const means = resampled(pan, ms.grid, { resampling: 'AVERAGE', exact: true });
  const sums = bands.map(() => ({ product: 0, square: 0 }));
  for (const patch of patchesOf(reachOf(pan.description, ms.grid) ?? whole(ms.grid))) {
    const [colour, grey] = await Promise.all([ms.read(patch, bands), means.read(patch, [0])]);
    const p = withNaN(grey.bands[0], grey.masks[0]);
    sums.forEach((sum, band) => {
      const m = withNaN(colour.bands[band], colour.masks[band]);
      for (let i = 1; i < m.length; i++) {
        const product = (m[i] - m[i - 1]) * (p[i] - p[i - 1]);
        if (i % patch.width === 0 || Number.isNaN(product)) continue;
        sum.product += product;
        sum.square += (p[i] - p[i - 1]) ** 2;
      }
    });
  }
  return sums.map((sum) => sum.product / sum.square || 0);
}

export const pansharpen = primitive({
  name: 'LocallyProjectivePanSharpen',
  description: `Every band of its first input on the grid of its second, the pan band. Under RDA's name, the method is Swath's own. ${METHOD}`,
  parameters: {
    BandWeights: ignored,
    'MS Georeferencing': ignored,
    'Pan Georeferencing': ignored,
    UseGPU: ignored,
    DoSecondPass: ignored,
  },
  inputs: [2, 2],

  describe(_parameters, [ms, pan]) {
    if (pan.bands.length !== 1)
      throw badInput(
        `The second input of a pansharpening is one pan band, and this has ${pan.bands.length}.`,
      );
    const reach = reachOf(ms, pan.grid);
    if (!reach) throw badInput('The multispectral and the pan image do not overlap.');
    const ratio = 1 / ratioOf(ms, pan.grid, reach);
    if (ratio < 0.99 || ratio > 32)
      throw badInput(
        `The multispectral pixels are ${ratio.toPrecision(3)} times the pan's, and must be 1 to 32 times.`,
      );
    const metadata = { ...ms.metadata, pansharpening: METHOD };
    return {
      description: {
        ...combined([pan, ms]),
        bands: ms.bands,
        dataType: ms.dataType,
        nodata: undefined,
        metadata,
      },
      state: ratio,
    };
  },

  open(ratio, step) {
    const [ms, pan] = step.inputs;
    const colour = parallelTo(pan.description.grid, ms, ratio);
    const gains = (): Promise<number[]> =>
      step.remember(() => fitGains(colour, allBands(ms.description), pan));
    return {
      at(scale) {
        // At the multispectral resolution and below, the pan has nothing to add.
        if (scale >= ratio * 0.99 && scale > 1.5)
          return resampled(ms, coarsenGrid(step.description.grid, powerOfTwoBelow(scale)));
        return sharpened(colour, pan.at(scale), gains);
      },
    };
  },
});
