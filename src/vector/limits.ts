import type { Limit, LimitValues } from '../base/limit.js';

export const VECTOR_LIMITS = {} satisfies Record<string, Limit>;

export type VectorLimits = LimitValues<typeof VECTOR_LIMITS>;
