import { expect, test } from 'vitest';
import { graphql } from '../generated/index.js';
import { client, serve } from '../support/server.js';
import { AUTHENTICATED, bearer } from '../support/tokens.js';
import { writeFiles } from '../vector/ingest/reading.js';
import { ended, itemsIn, succeeded } from './client.js';
import { featureRows, plot, TEST, tiff, TRAIN, WRITE } from './imagery.js';

const CLASSIFY = graphql(`
  mutation StartClassifying($classifier: ID!, $image: ID!, $items: VectorFilter!, $index: String!) {
    job: classifyItems(classifier: $classifier, image: $image, items: $items, index: $index) {
      id
    }
  }
`);
const CLASSIFIER = graphql(`
  query ClassifierInFull($id: ID!) {
    classifier(id: $id) {
      classes
      featureNames
      featureImportances
      outOfBagAccuracy
    }
  }
`);

const POOL = [1179, 2295, 2179, 759, 628, 186, 270, 110];
const folder = writeFiles({
  // Dark on the left and bright on the right.
  'halves.tif': await tiff(
    100,
    100,
    (x) => (x < 50 ? 100 : 900) + (x % 2),
    () => 500,
  ),
  // Even columns are a pool, and odd ones are grey.
  'eight.tif': await tiff(100, 100, ...POOL.map((value) => (x: number) => (x % 2 ? 1000 : value))),
});
const { url } = await serve({ paths: [folder], flags: AUTHENTICATED });
const [ann, bo] = [client(url, await bearer('ann')), client(url, await bearer('bo'))];

const column = (x: number, count: number, properties: object) =>
  Array.from({ length: count }, (_, i) => plot(x, i * 4, 2, properties));
const write = (index: string, features: object[]) => ann.query(WRITE, { index, features });
await write('train', [
  ...column(10, 10, { class_name: 'dark', code: 1 }),
  ...column(70, 10, { class_name: 'bright', code: 2 }),
  ...column(20, 2, {}),
  plot(500, 500, 2, { id: 'far', class_name: 'dark', code: 1 }),
  plot(30, 0, 2, { class_name: 'secret', access: { users: ['cy'] } }),
]);
const train = async (more = {}) =>
  ended(
    ann,
    (await ann.query(TRAIN, { image: 'halves', items: { index: 'train' }, seed: 1, ...more })).job.id,
  );
const trained = await train();
const { classifier } = trained.result;

test('training counts the items that it must leave out, and sees none that its caller may not', () => {
  expect(trained.result).toMatchObject({
    classes: ['bright', 'dark'],
    classCounts: [10, 10],
    used: 20,
    skipped: { offImage: 1, unlabelled: 2 },
  });
  expect(trained.result.skipped.items).toContainEqual({ id: 'far', reason: 'offImage' });
  expect(trained.events.map(({ note }) => note).join()).toMatch(
    /1 that lie off the image.*2 that have no label/,
  );
});

test('the default features are statistics of each band, and only those that differ matter', async () => {
  const { featureNames, featureImportances, outOfBagAccuracy } = (
    await ann.query(CLASSIFIER, { id: classifier })
  ).classifier!;
  const { features } = (await featureRows(trained.files[0].url)).find(({ label }) => label === 'dark');
  expect(Object.fromEntries(featureNames.map((name, i) => [name, features[i]]))).toMatchObject({
    ...{ b0_mean: 100.5, b0_std: 0.5, b0_min: 100, b0_median: 100.5, b0_max: 101, b1_mean: 500 },
    b1_vs_b0_max: expect.closeTo(400 / 600, 6),
  });
  expect(featureImportances.filter((share, i) => share > 0 && /^b1_[a-z\d]+$/.test(featureNames[i]))).toEqual(
    [],
  );
  expect(outOfBagAccuracy).toBe(1);
});

test('pool_basic is two ratios and two angles, as worked by hand', async () => {
  const [{ features }] = await featureRows(
    (await train({ image: 'eight', features: 'pool_basic', label: 'code' })).files[0].url,
  );
  // The covered pool's values sum to 11,076 and their squares to 16,163,848, so grey lies 0.2285 from it.
  const expected = [
    (2295 - 186) / (2295 + 186),
    (2179 - 186) / (2179 + 186),
    0,
    Math.acos(11_076 / Math.sqrt(8 * 16_163_848)),
  ];
  expect(features).toEqual(expected.map((value) => expect.closeTo(value, 5)));
});

test('a test gives the confusion matrix with true classes in rows', async () => {
  await write('test', [
    ...column(14, 5, { class_name: 'dark' }),
    ...column(80, 3, { class_name: 'bright' }),
    ...column(84, 1, { class_name: 'dark' }),
    plot(90, 0, 2, { class_name: 'new' }),
  ]);
  const { result } = await succeeded(
    ann,
    (await ann.query(TEST, { classifier, image: 'halves', items: { index: 'test' } })).job.id,
  );
  expect(result).toMatchObject({
    classes: ['bright', 'dark', 'new'],
    confusionMatrix: [
      [3, 0, 0],
      [1, 5, 0],
      [1, 0, 0],
    ],
    accuracy: 0.8,
    precision: [3 / 5, 1, null],
    recall: [1, 5 / 6, 0],
  });
});

test('classifying writes one copy of each item, however often it is run', async () => {
  await write('target', [plot(90, 90, 4, { lot: 7 }), plot(-50, 0, 2, {})]);
  for (const index of ['target', 'target,mapped']) {
    const { job } = await ann.query(CLASSIFY, {
      classifier,
      image: 'halves',
      items: { index },
      index: 'mapped',
    });
    expect((await succeeded(ann, job.id)).result.skipped.offImage).toBe(1);
  }
  expect((await itemsIn(ann, 'mapped', 5)).nodes.map(({ attributes }) => attributes)).toEqual([
    { lot: 7, class_name: 'bright', score: 1 },
  ]);
  expect((await itemsIn(ann, 'target', 5)).nodes.map(({ attributes }) => attributes.class_name)).toEqual([
    undefined,
    undefined,
  ]);
});

test.each([
  [{ items: { index: 'train', query: 'attributes.code:2' } }, /one class, "bright"/],
  [{ label: 'class_nam' }, /23 that have no label.*"class_nam"/],
  [{ items: { index: 'nothing' } }, /No item matches/],
])('training with %j fails, and says why', async (more, message) => {
  expect((await train(more)).error).toMatch(message);
});

test('other bands, an unsuited feature set and a bad forest size are refused at once', async () => {
  const items = { index: 'train' };
  expect((await ann.error(TEST, { classifier, image: 'eight', items })).message).toMatch(
    /trained on the bands b0, b1, and this image has b0, b1, b2/,
  );
  expect((await ann.error(TRAIN, { image: 'halves', items, features: 'pool_basic' })).message).toMatch(
    /8 multispectral bands/,
  );
  expect((await ann.error(TRAIN, { image: 'halves', items, features: 'pool_basik' })).message).toMatch(
    /Did you mean "pool_basic"/,
  );
  expect((await ann.error(TRAIN, { image: 'halves', items, trees: 0 })).code).toBe('BAD_USER_INPUT');
  expect((await ann.error(TRAIN, { image: 'halves', items, trees: 1e6 })).code).toBe('LIMIT_EXCEEDED');
});

test("a classifier and a job's files are their owner's", async () => {
  const remove = async (who: typeof ann) =>
    (await who.query(`mutation { deleteClassifier(id: "${classifier}") }`)).deleteClassifier;
  expect([(await bo.query(CLASSIFIER, { id: classifier })).classifier, await remove(bo)]).toEqual([
    null,
    false,
  ]);
  expect((await bo.error(TEST, { classifier, image: 'halves', items: {} })).code).toBe('NOT_FOUND');
  expect((await fetch(trained.files[0].url.split('?')[0], { headers: await bearer('bo') })).status).toBe(404);
  expect([await remove(ann), (await ann.query(CLASSIFIER, { id: classifier })).classifier]).toEqual([
    true,
    null,
  ]);
});
