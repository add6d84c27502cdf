import { z } from 'zod';
import { macro, NO_INPUTS } from '../../raster/graph/operator.js';
import { pictureRead } from '../../raster/operators/pictureRead.js';
import { resize } from '../../raster/operators/resize.js';
import { inColour } from '../../raster/render/inColour.js';
import { recordImage } from '../recordImage.js';
import { recordNamed, withCatalog } from './products.js';

const BROWSE_SIZE = 512;

export const browseRead = macro({
  name: 'BrowseRead',
  description:
    "A record's thumbnail: the vendor's where there is one, else rendered. Archived records have one too.",
  parameters: { id: z.string() },
  inputs: NO_INPUTS,
  async expand({ id }, _inputs, graphs) {
    const { product } = await recordNamed(graphs, id);
    if (product.browse) return graphs.apply(pictureRead, { location: product.browse, maxSize: BROWSE_SIZE });
    const image = await recordImage(withCatalog(graphs).catalog, graphs, product, {});
    return inColour(graphs, await graphs.apply(resize, { maxSize: BROWSE_SIZE }, image));
  },
});
