import type { LimitValues } from '../base/limit.js';
import { JOB_LIMITS } from '../jobs/limits.js';
import { RASTER_LIMITS } from '../raster/limits.js';
import { VECTOR_LIMITS } from '../vector/limits.js';

export const LIMITS = { ...RASTER_LIMITS, ...VECTOR_LIMITS, ...JOB_LIMITS };

export type Limits = LimitValues<typeof LIMITS>;
