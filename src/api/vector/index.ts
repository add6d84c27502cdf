import { AggregationResolver } from './aggregations.js';
import { VectorImageryResolver } from './imagery.js';
import { VectorIndexResolver } from './indices.js';
import { VectorItemResolver } from './item.js';
import { VectorMutationResolver } from './mutations.js';
import { VectorQueryResolver } from './queries.js';

export type { VectorContext } from './context.js';

export const vectorResolvers = [
  VectorQueryResolver,
  VectorMutationResolver,
  VectorItemResolver,
  VectorImageryResolver,
  VectorIndexResolver,
  AggregationResolver,
] as const;
