import type { Limit, LimitValues } from '../base/limit.js';

export const VECTOR_LIMITS = {
  pageSize: { default: 5000, description: 'Results in one page, and ids in one request.' },
  queryLength: { default: 16_384, description: 'Characters in a query string, `aggs`, `sort` or `index`.' },
  queryNesting: { default: 32, description: 'Levels of parentheses and NOT in a query string.' },
  queryTerms: { default: 1024, description: 'Terms in a query string.' },
  queryComparisons: {
    default: 4000,
    description:
      'Comparisons that a query string comes to. A term with no field is 15, and one on an attribute up to 50.',
  },
  aggregations: { default: 32, description: 'Aggregations in one `aggs`, and fields in one `sort`.' },
  buckets: { default: 65_536, description: 'Buckets in one answer, over all levels.' },
  filterVertices: { default: 100_000, description: "Vertices in a filter's geometry." },
  writeFeatures: {
    default: 100_000,
    description: 'Features in one writeVectorItems. Ingest has no such limit.',
  },
  tileFeatures: { default: 5000, description: 'Features in one vector tile; past it the tile is thinned.' },
} satisfies Record<string, Limit>;

export type VectorLimits = LimitValues<typeof VECTOR_LIMITS>;
