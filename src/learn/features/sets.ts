import { z } from 'zod';
import { badInput, messageOf } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import type { LoadedPlugin } from '../../raster/plugins.js';
import { functionOf, pluginParts } from '../pluginParts.js';
import { bandStatistics } from './bandStatistics.js';
import type { FeatureSet } from './featureSet.js';
import { poolBasic } from './poolBasic.js';

/** A feature set from a plug-in. */
export interface PluginFeatureSet extends Omit<FeatureSet, 'names' | 'file'> {
  names: string[] | FeatureSet['names'];
}

const schema = z.object({
  name: z.string().regex(/^\w+$/),
  names: z.union([z.array(z.string()).min(1), functionOf<FeatureSet['names']>()]),
  compute: functionOf<FeatureSet['compute']>(),
});

function fromPlugin({ name, names, compute, file }: PluginFeatureSet & { file: string }): FeatureSet {
  function guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw badInput(`The plug-in feature set ${name} failed: ${messageOf(error)}`);
    }
  }
  return {
    name,
    file,
    names: (bands) => guarded(() => (Array.isArray(names) ? names : [...names(bands)])),
    compute: (pixels, bands) => guarded(() => Array.from(compute(pixels, bands), Number)),
  };
}

export function featureSets(plugins: LoadedPlugin[]): FeatureSet[] {
  const builtIn = [bandStatistics, poolBasic];
  return [...builtIn, ...pluginParts(plugins, 'featureSets', schema, builtIn).map(fromPlugin)];
}

/** The first of `sets` is the default. */
export function featureSetNamed(name: string | undefined, sets: FeatureSet[]): FeatureSet {
  const set = name === undefined ? sets[0] : sets.find((one) => one.name === name);
  if (set) return set;
  const names = sets.map((one) => one.name);
  throw badInput(
    `There is no feature set "${name}".${didYouMean(name!, names) || ` Use one of ${names.join(', ')}.`}`,
  );
}
