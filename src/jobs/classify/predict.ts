import type { Caller } from '../../base/caller.js';
import { badInput } from '../../base/errors.js';
import { hashOf } from '../../base/hash.js';
import { Confusion } from '../../learn/confusion.js';
import { matrixOf } from '../../learn/features/extract.js';
import { featureSetNamed } from '../../learn/features/sets.js';
import { likeliest } from '../../learn/forest/forest.js';
import type { Image } from '../../raster/graph/image.js';
import type { Filter } from '../../vector/filter.js';
import { parseIndexTemplate, withPrefix } from '../../vector/indexName.js';
import type { Item } from '../../vector/item.js';
import { stage, type Outcome, type Work } from '../job.js';
import type { Classifier } from './classifiers.js';
import { Examples, type Example } from './examples.js';
import { checkClassCount, unitsOf, type ClassifyParts } from './parts.js';

export interface Prediction {
  classifier: string;
  filter: Filter;
  /** Where classified copies go. */
  index?: string;
}

/** The classifier, once all that can be checked without reading a pixel has been. */
export async function checkPrediction(
  prediction: Prediction,
  image: Image,
  caller: Caller,
  parts: ClassifyParts,
): Promise<Classifier> {
  const classifier = await parts.classifiers.get(prediction.classifier, caller);
  const { bands } = image.description;
  const [trained, given] = [classifier.bands.join(', '), bands.map(({ name }) => name).join(', ')];
  if (trained !== given) {
    throw badInput(
      `The classifier was trained on the bands ${trained}, and this image has ${given}. Select those, or train again.`,
    );
  }
  if (
    featureSetNamed(classifier.featureSet, parts.featureSets).names(bands).join() !==
    classifier.featureNames.join()
  ) {
    throw badInput(
      `The feature set ${classifier.featureSet} has changed since the classifier was trained. Train it again.`,
    );
  }
  if (prediction.index !== undefined) parseIndexTemplate(prediction.index);
  await parts.items.select(prediction.filter, caller);
  return classifier;
}

type Predicted = Example & { predicted: number; score: number };

async function predicting(
  prediction: Prediction,
  image: Image,
  work: Work,
  parts: ClassifyParts,
): Promise<{ classifier: Classifier; examples: Examples; batches: AsyncIterable<Predicted[]> }> {
  const classifier = await checkPrediction(prediction, image, work.caller, parts);
  if (unitsOf(image) !== classifier.units) {
    work.event(
      'warning',
      `The classifier was trained on ${classifier.units} values, and this image has ${unitsOf(image)}.`,
    );
  }
  const forest = await parts.classifiers.forestOf(classifier);
  const set = featureSetNamed(classifier.featureSet, parts.featureSets);
  const label = prediction.index === undefined ? classifier.label : undefined;
  const examples = new Examples(parts, { image, set, filter: prediction.filter, label });
  const classes = classifier.classes.length;

  async function* batches(): AsyncGenerator<Predicted[]> {
    for await (const batch of examples.batches(work)) {
      const matrix = matrixOf(
        batch.map(({ features }) => features),
        classifier.featureNames.length,
      );
      const shares = await parts.forests.predict(forest, matrix, work.signal);
      yield batch.map((example, row) => {
        const predicted = likeliest(shares, row, classes);
        return { ...example, predicted, score: shares[row * classes + predicted] };
      });
    }
  }
  return { classifier, examples, batches: batches() };
}

export async function test(
  prediction: Prediction,
  image: Image,
  work: Work,
  parts: ClassifyParts,
): Promise<Outcome> {
  const { classifier, examples, batches } = await predicting(prediction, image, work, parts);
  const confusion = new Confusion(classifier.classes);
  for await (const batch of batches) {
    for (const { label, predicted } of batch) confusion.add(label, predicted);
    checkClassCount(confusion.classCount, classifier.label);
  }
  const assessment = confusion.assess();
  const unknown = assessment.classes.slice(classifier.classes.length);
  if (unknown.length > 0) work.event('warning', `The classifier was not trained on: ${unknown.join(', ')}.`);
  return { result: { ...assessment, used: examples.used, skipped: examples.skipped.report(work) } };
}

/** A copy's id comes from its original's and the index, so classifying again replaces it. */
export async function classify(
  prediction: Required<Prediction>,
  image: Image,
  work: Work,
  parts: ClassifyParts,
): Promise<Outcome> {
  const { classifier, examples, batches } = await predicting(prediction, image, stage(work, 0, 0.9), parts);
  const { classes } = classifier;
  const [indexOf, ingestDate] = [parseIndexTemplate(prediction.index), new Date().toISOString()];
  const [classCounts, indices] = [classes.map(() => 0), new Set<string>()];

  function copyOf({ item, predicted, score }: Predicted): Item {
    const original = item.ingestAttributes.classified_item ?? item.id;
    const copy = {
      ...item,
      id: hashOf([withPrefix(prediction.index), original]),
      ingestDate,
      attributes: { ...item.attributes, class_name: classes[predicted], score },
      ingestAttributes: { ...item.ingestAttributes, classifier: classifier.id, classified_item: original },
    };
    indices.add((copy.index = indexOf(copy)));
    classCounts[predicted]++;
    return copy;
  }
  async function* copies(): AsyncGenerator<Item[]> {
    for await (const batch of batches) yield batch.map(copyOf);
  }
  await parts.items.load(copies(), work.caller, work.signal);
  const skipped = examples.skipped.report(work);
  return { result: { written: examples.used, indices: [...indices].sort(), classes, classCounts, skipped } };
}
