import type { Limit, LimitValues } from '../base/limit.js';

export const JOB_LIMITS = {} satisfies Record<string, Limit>;

export type JobLimits = LimitValues<typeof JOB_LIMITS>;
