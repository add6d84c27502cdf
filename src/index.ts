import type { Settings } from './server/options.js';
import { resolveOptions } from './server/resolveOptions.js';
import { startSwath, type Swath } from './server/swath.js';

export { SwathError, type ErrorCode } from './base/errors.js';
export type { Limits } from './server/limits.js';
export type { Settings, Swath };

/** Starts Swath inside a program of your own. It reads no `SWATH_*` variable and handles no signal. */
export async function createSwath(settings: Settings = {}): Promise<Swath> {
  return startSwath(resolveOptions(settings));
}
