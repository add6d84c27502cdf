import type { Caller } from '../../base/caller.js';
import { badInput } from '../../base/errors.js';
import { checkLimit } from '../../base/limit.js';
import { matrixOf } from '../../learn/features/extract.js';
import { featureSetNamed } from '../../learn/features/sets.js';
import type { Image } from '../../raster/graph/image.js';
import type { Filter } from '../../vector/filter.js';
import { stage, type Outcome, type Work } from '../job.js';
import { Examples } from './examples.js';
import { checkClassCount, unitsOf, type ClassifyParts } from './parts.js';

export interface Training {
  filter: Filter;
  label: string;
  features?: string;
  trees: number;
  seed: number;
}

interface Row {
  id: string;
  label: string;
  features: Float32Array;
}

export function checkTrees(trees: number, { limits }: ClassifyParts): void {
  if (!Number.isInteger(trees) || trees < 1)
    throw badInput(`"trees" is ${trees}. A forest needs one or more.`);
  checkLimit(limits, 'forestTrees', trees, 'trees');
}

/** Throws for what is wrong before any pixel is read. */
export async function checkTraining(
  training: Training,
  image: Image,
  caller: Caller,
  parts: ClassifyParts,
): Promise<void> {
  checkTrees(training.trees, parts);
  featureSetNamed(training.features, parts.featureSets).names(image.description.bands);
  checkLimit(
    parts.limits,
    'trainingItems',
    await parts.items.count(training.filter, caller),
    'items to train on',
  );
}

/** A line of JSON for each item, so that the same features can be tried with other learners. */
function* featureLines(rows: Row[]): Generator<Buffer> {
  for (let start = 0; start < rows.length; start += 500) {
    const lines = rows
      .slice(start, start + 500)
      .map((row) => `${JSON.stringify({ ...row, features: [...row.features] })}\n`);
    yield Buffer.from(lines.join(''));
  }
}

export async function train(
  training: Training,
  image: Image,
  work: Work,
  parts: ClassifyParts,
): Promise<Outcome> {
  await checkTraining(training, image, work.caller, parts);
  const { label, trees, seed } = training;
  const set = featureSetNamed(training.features, parts.featureSets);
  const examples = new Examples(parts, { image, set, filter: training.filter, label });
  const rows: Row[] = [];
  const counts = new Map<string, number>();
  for await (const batch of examples.batches(stage(work, 0, 0.6))) {
    for (const { item, ...row } of batch) {
      rows.push({ id: item.id, ...row });
      counts.set(row.label, (counts.get(row.label) ?? 0) + 1);
    }
    checkClassCount(counts.size, label);
  }
  const skipped = examples.skipped.report(work);
  const classes = [...counts.keys()].sort();
  if (classes.length < 2) {
    throw badInput(
      `All ${rows.length} usable items have one class, "${classes[0]}". A classifier needs two or more.`,
    );
  }

  const featureNames = set.names(image.description.bands);
  const matrix = matrixOf(
    rows.map((row) => row.features),
    featureNames.length,
  );
  const labels = Uint16Array.from(rows, (row) => classes.indexOf(row.label));
  const name = 'features.jsonl';
  const path = `${work.folder}/${name}`;
  const [{ forest, importances, outOfBagAccuracy }, size] = await Promise.all([
    parts.forests.train(
      { matrix, labels, classes: classes.length, trees, seed },
      work.signal,
      stage(work, 0.6, 1).progress,
    ),
    parts.storage.write(path, featureLines(rows), work.signal),
  ]);
  const bands = image.description.bands.map((band) => band.name);
  await parts.classifiers.save(
    {
      id: work.id,
      classes,
      label,
      featureSet: set.name,
      featureNames,
      featureImportances: importances,
      outOfBagAccuracy,
      trees,
      seed,
      bands,
      units: unitsOf(image),
    },
    forest,
    work.caller,
  );
  const classCounts = classes.map((one) => counts.get(one));
  return {
    result: { classifier: work.id, classes, classCounts, outOfBagAccuracy, used: rows.length, skipped },
    files: [{ name, path, size }],
  };
}
