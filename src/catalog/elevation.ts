import { UNRESTRICTED } from '../base/caller.js';
import { checkLimit } from '../base/limit.js';
import type { BBox } from '../geo/geometry/bounds.js';
import type { Builder } from '../raster/graph/builder.js';
import type { Image } from '../raster/graph/image.js';
import { label } from '../raster/operators/label.js';
import { geospatialMosaic } from '../raster/operators/mosaic.js';
import type { Catalog } from './catalog.js';
import { fromRecordItem } from './record.js';
import { storedPart } from './storedPart.js';

/** Each model is two nodes, and the mosaic and its label two more. */
const NODES_PER_MODEL = 4;

/** The catalog's elevation models that meet a box, as one image, with the finest on top; null where there is none. */
export async function elevationOver(catalog: Catalog, graphs: Builder, bbox: BBox): Promise<Image | null> {
  const filter = { bbox, query: 'item_type:DEM' };
  const { edges } = await catalog.items.page(
    { filter, first: Math.ceil(graphs.limits.graphNodes / NODES_PER_MODEL) + 1 },
    UNRESTRICTED,
  );
  checkLimit(
    graphs.limits,
    'graphNodes',
    edges.length * NODES_PER_MODEL,
    'nodes for the elevation models of this area',
    'Ask for a smaller one.',
  );
  const resolution = ({ product }: (typeof records)[number]): number =>
    Number(product.properties.groundSampleDistanceMeters);
  const records = edges.map(({ node }) => fromRecordItem(node)).filter(({ ordered }) => ordered);
  if (records.length === 0) return null;
  records.sort((a, b) => resolution(a) - resolution(b));
  const models = await Promise.all(
    records.map(({ product }) => storedPart(graphs, product, product.parts[0])),
  );
  const whole = models.length === 1 ? models[0] : await graphs.apply(geospatialMosaic, {}, ...models);
  return graphs.apply(
    label,
    {
      changes: { bands: [{ name: 'elevation' }], metadata: { elevationModels: records.map(({ id }) => id) } },
    },
    whole,
  );
}
