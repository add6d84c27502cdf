import { z } from 'zod';
import { notFound } from '../../base/errors.js';
import { macro, NO_INPUTS } from '../../raster/graph/operator.js';
import { tmsRead } from '../../raster/operators/tmsRead.js';
import { withCatalog } from './products.js';

export const basemapRead = macro({
  name: 'TmsRead',
  description: 'A basemap given to --basemap, as one image of the world at a zoom. Default: the first.',
  parameters: { source: z.string().optional(), zoom: z.int().min(0).max(22).default(22) },
  inputs: NO_INPUTS,
  expand({ source, zoom }, _inputs, graphs) {
    const basemaps = Object.entries(withCatalog(graphs).basemaps);
    const found = basemaps.find(([name]) => name === (source ?? name));
    if (found) return graphs.apply(tmsRead, { template: found[1], zoom });
    if (basemaps.length === 0) throw notFound('There is no basemap. Start Swath with --basemap NAME=URL.');
    throw notFound(
      `There is no basemap "${source}". There are ${basemaps.map(([name]) => name).join(', ')}.`,
    );
  },
});
