import type { Sources } from '../../blob/sources.js';
import type { LoadedPlugin } from '../../raster/plugins.js';
import type { ClassifyParts } from '../classify/parts.js';
import type { Ingests } from '../ingests.js';
import type { Task } from '../workflow/task.js';
import { classifierTasks } from './classifier.js';
import { ingestItems } from './ingestItems.js';
import { pluginTasks } from './plugin.js';
import { stageData } from './stageData.js';
import { stripProcessor } from './stripProcessor.js';

export function allTasks(
  parts: ClassifyParts & { sources: Sources; ingests: Ingests },
  plugins: LoadedPlugin[],
): Task[] {
  const builtIn = [
    stripProcessor(parts),
    stageData(parts),
    ingestItems(parts.ingests, parts.storage),
    ...classifierTasks(parts),
  ];
  return [...builtIn, ...pluginTasks(plugins, builtIn, parts.sources.rules)];
}
