import { randomInt } from 'node:crypto';
import { z } from 'zod';
import { badInput } from '../../base/errors.js';
import type { Sources } from '../../blob/sources.js';
import { featureSetNamed } from '../../learn/features/sets.js';
import type { Image } from '../../raster/graph/image.js';
import { fileRead } from '../../raster/operators/fileRead.js';
import { RASTER_FILE } from '../../sensors/product.js';
import type { Filter } from '../../vector/filter.js';
import { parseIndexTemplate } from '../../vector/indexName.js';
import type { ClassifyParts } from '../classify/parts.js';
import { classify, test } from '../classify/predict.js';
import { checkTrees, train } from '../classify/train.js';
import { filesUnder } from '../files.js';
import type { Work } from '../job.js';
import type { Port, PortValues, Task } from '../workflow/task.js';
import { readPorts } from './ports.js';

const EXAMPLES: Port[] = [
  { name: 'data', type: 'directory', required: true, description: 'A GeoTIFF, or a folder that holds one.' },
  {
    name: 'items',
    type: 'string',
    required: true,
    description: 'The indices of the polygons, separated by commas.',
  },
  { name: 'query', type: 'string', description: 'A query that the polygons must match.' },
];
const CLASSIFIER: Port = {
  name: 'classifier',
  type: 'string',
  required: true,
  description: "A classifier's id.",
};
const RESULT: Port = {
  name: 'result',
  type: 'string',
  description: 'The JSON that the mutation gives as its result.',
};

const forestSettings = z.object({ trees: z.coerce.number().int(), seed: z.coerce.number().int().optional() });

function filterOf({ items, query }: PortValues): Filter {
  // No index at all would mean every index.
  if (!items.trim()) throw badInput('The input "items" names no index.');
  return { index: items, query };
}

/** The three steps of `trainClassifier`, `testClassifier` and `classifyItems`, on another task's image. */
export function classifierTasks(parts: ClassifyParts & { sources: Sources }): Task[] {
  async function imageIn(folder: string, { caller }: Work): Promise<Image> {
    const files = (await filesUnder(folder, parts.sources)).filter(({ name }) => RASTER_FILE.test(name));
    if (files.length === 1) return parts.imagery.images(caller).apply(fileRead, { location: files[0].path });
    throw badInput(
      `The input "data" must hold one image, and it holds ${files.map(({ name }) => name).join(', ') || 'none'}.`,
    );
  }

  const training: Task = {
    name: 'TrainClassifier',
    description: 'Trains a random forest on labelled polygons.',
    inputs: [
      ...EXAMPLES,
      {
        name: 'label',
        type: 'string',
        default: 'class_name',
        description: "The attribute that holds each item's class.",
      },
      { name: 'features', type: 'string', default: parts.featureSets[0].name, description: 'A feature set.' },
      { name: 'trees', type: 'string', default: '100', description: 'The size of the forest.' },
      { name: 'seed', type: 'string', description: 'Default: a random one.' },
    ],
    outputs: [
      CLASSIFIER,
      RESULT,
      { name: 'features', type: 'directory', description: "Each item's features." },
    ],
    check(inputs) {
      checkTrees(readPorts(forestSettings.partial(), inputs).trees ?? 1, parts);
      featureSetNamed(inputs.features, parts.featureSets);
    },
    async run(inputs, work) {
      const { trees, seed = randomInt(2 ** 31) } = readPorts(forestSettings, inputs);
      const settings = {
        filter: filterOf(inputs),
        label: inputs.label,
        features: inputs.features,
        trees,
        seed,
      };
      const { result } = await train(
        settings,
        await imageIn(inputs.data, work),
        { ...work, folder: `${work.folder}/features` },
        parts,
      );
      return { classifier: work.id, result: JSON.stringify(result) };
    },
  };

  const testing: Task = {
    name: 'TestClassifier',
    description: "Compares a classifier's classes with the labels of polygons.",
    inputs: [CLASSIFIER, ...EXAMPLES],
    outputs: [RESULT],
    async run(inputs, work) {
      const prediction = { classifier: inputs.classifier, filter: filterOf(inputs) };
      return {
        result: JSON.stringify(
          (await test(prediction, await imageIn(inputs.data, work), work, parts)).result,
        ),
      };
    },
  };

  const classifying: Task = {
    name: 'ClassifyItems',
    description: 'Writes a copy of each polygon, with the attributes class_name and score.',
    inputs: [
      CLASSIFIER,
      ...EXAMPLES,
      { name: 'index', type: 'string', required: true, description: 'Where the copies go.' },
    ],
    outputs: [RESULT],
    check: ({ index }) => void (index !== undefined && parseIndexTemplate(index)),
    async run(inputs, work) {
      const prediction = { classifier: inputs.classifier, filter: filterOf(inputs), index: inputs.index };
      return {
        result: JSON.stringify(
          (await classify(prediction, await imageIn(inputs.data, work), work, parts)).result,
        ),
      };
    },
  };
  return [training, testing, classifying];
}
