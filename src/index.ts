import type { PluginTask } from './jobs/tasks/plugin.js';
import type { PluginFeatureSet } from './learn/features/sets.js';
import type { PluginOperator } from './raster/plugins.js';
import type { Settings } from './server/options.js';
import { resolveOptions } from './server/resolveOptions.js';
import { startSwath, type Swath } from './server/swath.js';

export { SwathError, type ErrorCode } from './base/errors.js';
export type { Limits } from './server/limits.js';
export type { TaskTools } from './jobs/tasks/plugin.js';
export type { Patch } from './raster/plugins.js';
export type { PluginFeatureSet, PluginOperator, PluginTask, Settings, Swath };

/** The default export of a module given to `--plugin`. */
export interface Plugin {
  operators?: PluginOperator[];
  tasks?: PluginTask[];
  featureSets?: PluginFeatureSet[];
}

/** Starts Swath inside a program of your own. It reads no `SWATH_*` variable and handles no signal. */
export async function createSwath(settings: Settings = {}): Promise<Swath> {
  return startSwath(resolveOptions(settings));
}
