import type { Limit, LimitValues } from '../base/limit.js';

export const RASTER_LIMITS = {} satisfies Record<string, Limit>;

export type RasterLimits = LimitValues<typeof RASTER_LIMITS>;
