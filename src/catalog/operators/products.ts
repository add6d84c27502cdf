import { z } from 'zod';
import { notFound, SwathError } from '../../base/errors.js';
import { excerpt } from '../../base/json.js';
import type { Builder } from '../../raster/graph/builder.js';
import type { Image } from '../../raster/graph/image.js';
import { macro, NO_INPUTS } from '../../raster/graph/operator.js';
import { gsd, kernel, resamplingOf } from '../../raster/operators/reproject.js';
import type { Catalog } from '../catalog.js';
import { checkOrdered, type CatalogRecord } from '../record.js';
import { BAND_TYPES, CORRECTIONS, POLARIZATIONS, recordImage, type ImageOptions } from '../recordImage.js';

/** A builder whose operators can reach the catalog. `findRecord` is batched, and remembers for the builder's life. */
export interface CatalogBuilder extends Builder {
  catalog: Catalog;
  basemaps: Record<string, string>;
  findRecord(name: string): Promise<CatalogRecord | null>;
}

export function withCatalog(graphs: Builder): CatalogBuilder {
  return graphs as CatalogBuilder;
}

export async function recordNamed(graphs: Builder, name: string): Promise<CatalogRecord> {
  const record = await withCatalog(graphs).findRecord(name);
  if (record) return record;
  throw notFound(
    `There is no catalog record, part or image with the id ${excerpt(name)}. The query "catalog" lists the records.`,
  );
}

/** The image of the record or the part that has this name. */
export async function productImage(graphs: Builder, name: string, options: ImageOptions): Promise<Image> {
  const record = await recordNamed(graphs, name);
  checkOrdered(record);
  const part = name !== record.id && record.product.parts.some(({ id }) => id === name) ? name : undefined;
  return recordImage(withCatalog(graphs).catalog, graphs, record.product, { ...options, part }).catch(
    (error: unknown) => {
      if (!(error instanceof SwathError) || error.code !== 'NOT_FOUND') throw error;
      throw notFound(`A file of ${record.id} is gone. Put it back, or register its folder again.`);
    },
  );
}

export const catalogImage = macro({
  name: 'CatalogImage',
  description: 'The image of a catalog record or of one of its parts, as `Query.image` gives it.',
  parameters: {
    id: z.string(),
    bandType: z.enum(BAND_TYPES).optional(),
    pansharpen: z.boolean().default(false),
    correction: z.enum(CORRECTIONS).optional(),
    spec: z.string().optional(),
    polarization: z.enum(POLARIZATIONS).optional(),
    proj: z.string().optional(),
    gsd,
    kernel,
  },
  inputs: NO_INPUTS,
  expand: ({ id, proj, kernel: name, ...options }, _inputs, graphs) =>
    productImage(graphs, id, { ...options, crs: proj, resampling: resamplingOf(name) }),
});
