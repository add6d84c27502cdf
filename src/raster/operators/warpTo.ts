import { z } from 'zod';
import { badInput } from '../../base/errors.js';
import { coarsenGrid, type Grid } from '../../geo/grid.js';
import { crsOf, pixelMapping } from '../../geo/placement.js';
import { checkDatumShift } from '../../geo/transformer.js';
import { metresPerPixel } from '../area.js';
import { withWarning } from '../description.js';
import { primitive } from '../graph/operator.js';
import { ratioOf, reachOf } from '../warp/overlap.js';
import { powerOfTwoBelow } from '../warp/reduce.js';
import { resampled, viewOn } from '../warp/resample.js';
import { RESAMPLINGS } from '../warp/warp.js';

/** Not for users' graphs, which say how the grid is chosen. A second input is the elevation under an image with RPCs. */
export const warpTo = primitive({
  name: 'WarpTo',
  description: 'Resamples onto a grid. Without `resampling`, in the quick way that is meant for the eye.',
  parameters: { grid: z.custom<Grid>(), resampling: z.enum(RESAMPLINGS).optional() },
  inputs: [1, 2],

  describe({ grid, resampling }, [input, elevation]) {
    if (!(Math.max(grid.width, grid.height) < 2 ** 31))
      throw badInput(
        'The image would be over 2^31 pixels wide in that projection. Crop it first, or choose another.',
      );
    pixelMapping(grid, input);
    const reach = reachOf(input, grid);
    const description = {
      ...input,
      grid,
      model: grid.crs ? undefined : input.model,
      masked: input.masked || resampling !== undefined,
    };
    description.coarsest = {
      ...input.coarsest,
      scale: reach ? input.coarsest.scale / ratioOf(input, grid, reach) : 1,
    };
    if (grid.crs)
      description.metadata = withWarning(
        input.metadata,
        checkDatumShift(crsOf(input), grid.crs, metresPerPixel(description)),
      );
    if (grid.crs && input.model) {
      const flat = `RPCs, on flat ground at their height offset of ${input.model.kind === 'rpc' ? input.model.offsets[4] : 0} m above the ellipsoid.`;
      const method =
        input.model.kind === 'points'
          ? 'A thin-plate spline through the control points.'
          : elevation
            ? 'RPCs, on the elevation model plus the EGM96 geoid.'
            : flat;
      description.metadata = {
        ...description.metadata,
        orthorectification: method,
        elevationModels: elevation?.metadata.elevationModels,
      };
    }
    return { description, state: resampling };
  },

  open: (resampling, { inputs: [input, heights], description }) => ({
    at(scale) {
      const factor = powerOfTwoBelow(
        Math.min(scale, Math.max(description.grid.width, description.grid.height)),
      );
      const grid = coarsenGrid(description.grid, factor);
      if (!resampling) return viewOn(input, grid);
      return resampled(input, grid, {
        resampling,
        exact: factor === 1,
        elevation: heights && resampled(heights, grid),
      });
    },
  }),
});
