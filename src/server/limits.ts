import type { Limit, LimitValues } from '../base/limit.js';
import { JOB_LIMITS } from '../jobs/limits.js';
import { RASTER_LIMITS } from '../raster/limits.js';
import { VECTOR_LIMITS } from '../vector/limits.js';

const REQUEST_LIMITS = {
  bodyBytes: {
    default: 64 * 2 ** 20,
    description: 'Bytes in one GraphQL request or WebSocket message, after decompression.',
  },
  queryTokens: {
    default: 30_000,
    description: 'Tokens in a GraphQL document, and its fields once fragments are written out.',
  },
  queryDepth: { default: 40, description: 'Levels of nested fields in an operation.' },
  queryCost: {
    default: 1_000_000,
    description: 'Fields in an operation, each multiplied by the sizes of the pages around it.',
  },
  requestSeconds: { default: 120, description: 'Seconds until a query, tile or download begins its answer.' },
  requestsPerMinute: {
    default: 120_000,
    description: 'Requests from one caller (one address, without authentication) to one server.',
  },
  openRequests: { default: 1000, description: 'Requests in progress on one server; more get 503.' },
  openSubscriptions: { default: 10_000, description: 'Subscriptions in progress on one server.' },
  linkSeconds: {
    default: 3600,
    description: 'Seconds for which a signed URL works, and up to a tenth more.',
  },
  shutdownSeconds: { default: 5, description: 'Seconds that requests in progress get after SIGTERM.' },
} satisfies Record<string, Limit>;

export const LIMITS = { ...REQUEST_LIMITS, ...RASTER_LIMITS, ...VECTOR_LIMITS, ...JOB_LIMITS };

export type Limits = LimitValues<typeof LIMITS>;
