import { loadPlugins } from '../../raster/plugins.js';
import type { Measure } from '../../raster/statistics/questions.js';
import type { FeatureSet } from './featureSet.js';
import { featureSetNamed, featureSets } from './sets.js';

/** By the file of the plug-in that adds to them. */
const loaded = new Map<string | undefined, Promise<FeatureSet[]>>();

/** Runs in the pixel threads. Null for a shape with no valid pixel. */
export const measureFeatures: Measure<Pick<FeatureSet, 'name' | 'file'>> = async (
  pixels,
  { bands },
  { name, file },
) => {
  if (pixels[0].length === 0) return null;
  if (!loaded.has(file)) loaded.set(file, loadPlugins(file ? [file] : []).then(featureSets));
  const features = featureSetNamed(name, await loaded.get(file)!).compute(pixels, bands);
  return Float32Array.from(features).map((value) => (Number.isFinite(value) ? value : 0));
};
