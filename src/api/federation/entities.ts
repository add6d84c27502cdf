import { SwathError } from '../../base/errors.js';
import type { Context } from '../context.js';

function nullIfMissing(error: unknown): null {
  if (error instanceof SwathError && error.code === 'NOT_FOUND') return null;
  throw error;
}

/** Each entity by its `id`, through the request's loaders: so they are batched, and hidden from the same callers. */
export const ENTITIES: Record<string, (id: string, context: Context) => Promise<object | null>> = {
  Image: (id, { imagery }) => imagery.images.find(id).catch(nullIfMissing),
  CatalogRecord: (id, { imagery }) => imagery.images.findRecord(id),
  VectorItem: (id, { vectors }) => vectors.items.load(id),
  Order: (id, { jobs }) => jobs.orderLoader.load(id),
  Job: (id, { jobs }) => jobs.jobLoader.load(id),
};
