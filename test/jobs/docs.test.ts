import { expect, test } from 'vitest';
import { layOutParcels } from '../../src/sample/town.js';
import { readPage, runExamples } from '../support/docs.js';
import { serve } from '../support/server.js';
import { itemsIn, succeeded, upload } from './client.js';

const blockOf = (page: string, language: string) =>
  new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'm').exec(readPage(page))![1];

const server = await serve({ paths: [] });

test('the page on ingest gives the result that it shows', async () => {
  const { path } = await upload(server.url, 'wells.csv', blockOf('docs/ingest.md', 'csv'));
  const [, { job }, { vectorItems }] = await runExamples(server, 'docs/ingest.md', ([first]) => ({
    path,
    job: first?.ingestVectors.id,
  }));
  expect(job.result).toEqual(JSON.parse(blockOf('docs/ingest.md', 'json result')));
  expect(vectorItems.nodes[0]).toMatchObject({
    name: 'Zürich 1',
    itemDate: expect.stringMatching(/^2021-03-25/),
    attributes: { Zip: '08001', Depth: 12.5 },
  });
});

test("the page on jobs goes from an order to the sample's pools", async () => {
  const variables: Record<string, unknown> = {};
  const results: Record<string, any> = {};
  async function learn(latest: any = {}) {
    const [field, value] = Object.entries<any>(latest)[0] ?? [];
    if (field === 'order') variables.location = value.acquisitions[0].location;
    else if (field === 'job') variables.path = value.files[0].path;
    else if (field === 'fileImage') variables.image = value.id;
    else if (value?.id) results[field] = (await succeeded(server, (variables.job = value.id))).result;
    return { ...variables, classifier: results.trainClassifier?.classifier };
  }
  const answers = await runExamples(server, 'docs/jobs.md', (earlier) => learn(earlier.at(-1)));
  await learn(answers.at(-1));

  expect(results.testClassifier.classes).toEqual(['No swimming pool', 'Swimming pool']);
  const truth = new Map(
    layOutParcels().map(({ number, street, hasPool }) => [`${number} ${street}`, hasPool]),
  );
  const { vectorItems } = await server.query(
    '{ vectorItems(filter: {index: "pools"}, first: 500) { nodes { name attributes } } }',
  );
  const right = vectorItems.nodes.filter(
    ({ name, attributes }: any) => truth.get(name) === (attributes.class_name === 'Swimming pool'),
  );
  expect(vectorItems.nodes).toHaveLength(Math.floor(truth.size / 4));
  expect(right.length / vectorItems.nodes.length).toBeGreaterThan(0.85);
  expect(answers.find((answer) => answer.vectorItems).vectorItems.totalCount).toBe(
    results.classifyItems.classCounts[1],
  );
  expect(results.exportChips.chips).toBe(vectorItems.nodes.length);
});

test("the sample's parcels go when the data folder serves something else", async () => {
  await server.stop();
  const own = await serve({ data: server.data });
  expect([
    (await itemsIn(own, 'sample-parcels')).totalCount,
    (await itemsIn(own, 'wells')).totalCount,
  ]).toEqual([0, 2]);
});
