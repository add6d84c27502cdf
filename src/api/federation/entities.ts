import type { Context } from '../context.js';

/** Each entity by its `id`, through the request's loaders: so they are batched, and hidden from the same callers. */
export const ENTITIES: Record<string, (id: string, context: Context) => Promise<object | null>> = {
  VectorItem: (id, { vectors }) => vectors.items.load(id),
  Job: (id, { jobs }) => jobs.jobLoader.load(id),
};
