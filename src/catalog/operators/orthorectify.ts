import { z } from 'zod';
import { macro } from '../../raster/graph/operator.js';
import { ignored } from '../../raster/graph/parameters.js';
import { gsd, kernel, matrix, resamplingOf } from '../../raster/operators/reproject.js';
import { orthorectified } from '../orthorectify.js';
import { withCatalog } from './products.js';

export const orthorectify = macro({
  name: 'Orthorectify',
  description:
    "Puts an image with RPCs or control points on a map grid, or on that of a second input, using the catalog's elevation models. An image that is on a map grid is only reprojected.",
  parameters: {
    'Output Coordinate Reference System': z.string().optional(),
    'Requested GSD': gsd,
    'Output Pixel to World Transform': matrix,
    'Resampling Kernel': kernel,
    'Elevation Source': ignored,
    'Sensor Model': ignored,
    'Grid Size': ignored,
  },
  inputs: [1, 2],
  expand: (given, [input, like], graphs) =>
    orthorectified(withCatalog(graphs).catalog, graphs, input, {
      // RDA's transforms are in degrees unless it is told otherwise.
      crs:
        given['Output Coordinate Reference System'] ??
        (given['Output Pixel to World Transform'] && 'EPSG:4326'),
      gsd: given['Requested GSD'],
      matrix: given['Output Pixel to World Transform'],
      resampling: resamplingOf(given['Resampling Kernel']),
      grid: like?.description.grid,
    }),
});
