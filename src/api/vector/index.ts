import { AggregationResolver } from './aggregations.js';
import { VectorIndexResolver } from './indices.js';
import { VectorItemResolver } from './item.js';
import { VectorMutationResolver } from './mutations.js';
import { VectorQueryResolver } from './queries.js';

export type { VectorContext } from './context.js';

export const vectorResolvers = [
  VectorQueryResolver,
  VectorMutationResolver,
  VectorItemResolver,
  VectorIndexResolver,
  AggregationResolver,
] as const;
