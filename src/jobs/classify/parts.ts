import { badInput } from '../../base/errors.js';
import type { Storage } from '../../blob/storage.js';
import type { FeatureSet } from '../../learn/features/featureSet.js';
import type { ForestPool } from '../../learn/forest/pool.js';
import type { Image } from '../../raster/graph/image.js';
import type { ItemStore } from '../../vector/store.js';
import type { Imagery } from '../imagery.js';
import type { JobLimits } from '../limits.js';
import type { ClassifierStore } from './classifiers.js';

/** What the classifier's three steps are built on. */
export interface ClassifyParts {
  items: ItemStore;
  imagery: Imagery;
  classifiers: ClassifierStore;
  forests: ForestPool;
  featureSets: FeatureSet[];
  storage: Storage;
  limits: JobLimits;
}

/** More means that the label is an identifier or a measurement. */
const MAX_CLASSES = 256;

export function checkClassCount(count: number, label: string): void {
  if (count > MAX_CLASSES)
    throw badInput(`"${label}" has over ${MAX_CLASSES} values. The label must name a class.`);
}

export function unitsOf({ description }: Image): string {
  return [description.dataType, description.metadata.correction].filter(Boolean).join(' ');
}
