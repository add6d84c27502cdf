import { z } from 'zod';
import { badInput } from '../../base/errors.js';
import { macro } from '../graph/operator.js';
import { gdalImageRead } from './gdalImageRead.js';
import { label } from './label.js';
import { uncalibrated } from './pointwise.js';

export const arrayRead = macro({
  name: 'ArrayRead',
  description: 'A .npy file of bands x rows x columns, on the grid of its input. NaN is masked.',
  parameters: { path: z.string() },
  async expand({ path }, [{ description: like }], graphs) {
    const array = await graphs.apply(gdalImageRead, { path });
    const { grid, bands } = array.description;
    if (grid.width !== like.grid.width || grid.height !== like.grid.height) {
      const last =
        bands.length === like.grid.height && grid.height === like.grid.width
          ? ' Its bands seem to come last: use numpy.moveaxis(array, -1, 0).'
          : '';
      throw badInput(
        `The array has the shape (${bands.length}, ${grid.height}, ${grid.width}), and the grid of "like" needs (bands, ${like.grid.height}, ${like.grid.width}).${last}`,
      );
    }
    const changes = {
      model: like.model,
      bands: bands.length === like.bands.length && bands.length > 1 ? uncalibrated(like.bands) : bands,
    };
    return graphs.apply(
      label,
      { changes, place: { transform: like.grid.transform, crs: like.grid.crs } },
      array,
    );
  },
});
