import { readdirSync } from 'node:fs';
import { parse, print } from 'graphql';
import { beforeAll, describe, expect, test } from 'vitest';
import { graphql } from '../generated/index.js';
import { countIn, succeeded } from '../jobs/client.js';
import { readPage, runExample, runExamples } from '../support/docs.js';
import { serve, type Server } from '../support/server.js';

const ENTITIES = graphql(`
  query Entities($representations: [_Any!]!) {
    _entities(representations: $representations) {
      __typename
      ... on Image {
        bands {
          name
        }
      }
      ... on CatalogRecord {
        isOrdered
      }
      ... on VectorItem {
        index
      }
      ... on Job {
        kind
      }
      ... on Order {
        acquisitions {
          acquisitionId
        }
      }
    }
  }
`);

let server: Server;
beforeAll(async () => {
  server = await serve({ paths: [] });
});

test("every operation of GraphiQL's tabs runs on the sample, as its comments direct", async () => {
  const answers: Record<string, any> = {};
  const pasted: Record<string, () => object> = {
    Delivery: () => ({ id: answers.Orders.orderImagery.id }),
    Training: () => ({ id: answers.Pools.trainClassifier.id }),
    Classify: () => ({ classifier: answers.Training.job.result.classifier }),
  };
  for (const file of readdirSync('schema/operations')) {
    for (const operation of parse(readPage(`schema/operations/${file}`)).definitions as any[]) {
      const name = operation.name.value;
      answers[name] = await runExample(server, {
        query: print(operation),
        variables: { ...pasted[name]?.() },
      });
    }
  }
  expect(answers.Welcome.catalog.totalCount).toBe(2);
  expect(answers.Imagery.image.aoi.ndvi.statistics[0].mean).toBeGreaterThan(0);
  expect(answers.Vectors.vectorItems.nodes).toHaveLength(3);
  expect(answers.Zones.vectorItems.nodes[2].statistics).toHaveLength(8);
  expect(answers.Delivery.order.state).toBe('DELIVERED');
  await succeeded(server, answers.Classify.classifyItems.id);
  expect(await countIn(server, 'pools')).toBeGreaterThan(10);
});

test.each(['docs/configuration.md', 'docs/federation.md'])('the examples in %s run', async (page) => {
  expect(await runExamples(server, page)).toHaveLength(1);
});

describe('_entities', () => {
  const load = async (...pairs: string[][]) => {
    const representations = pairs.map(([__typename, id]) => ({ __typename, id }));
    return (await server.query(ENTITIES, { representations }))._entities;
  };

  test('gives each kind in the order asked, and null for what does not exist', async () => {
    const { image } = await server.query(
      '{ image(id: "SYNTHETIC-SPRING") { select(bands: ["nir"]) { id } } }',
    );
    const { job, order } = await server.query(`mutation {
      job: ingestVectors(path: "synthetic-parcels.geojson", index: "entities") { id }
      order: orderImagery(ids: ["SYNTHETIC-SUMMER"]) { id }
    }`);
    const known = [
      ['Order', order.id],
      ['Image', image.select.id],
      ['VectorItem', 'sample-parcel-001'],
      ['CatalogRecord', 'SYNTHETIC-SPRING'],
      ['Job', job.id],
    ];
    expect(await load(...known)).toEqual([
      { __typename: 'Order', acquisitions: [{ acquisitionId: 'SYNTHETIC-SUMMER' }] },
      { __typename: 'Image', bands: [{ name: 'nir' }] },
      { __typename: 'VectorItem', index: 'vector-sample-parcels' },
      { __typename: 'CatalogRecord', isOrdered: true },
      { __typename: 'Job', kind: expect.stringMatching(/ingest/i) },
    ]);
    expect(await load(...known.map(([type]) => [type, 'missing']))).toEqual(known.map(() => null));
  });

  test('loads hundreds in a few statements', async () => {
    const { image, vectorItems } = await server.query(`{
      image(id: "SYNTHETIC-SPRING") { windowCover(height: 8, width: 8, first: 100) { nodes { id } } }
      vectorItems(first: 100) { nodes { id } }
    }`);
    const before = await server.metric('swath_sql_statements_total');
    const found = await load(
      ...image.windowCover.nodes.map(({ id }: any) => ['Image', id]),
      ...vectorItems.nodes.flatMap(({ id }: any) =>
        ['VectorItem', 'CatalogRecord', 'Job', 'Order'].map((type) => [type, id]),
      ),
    );
    expect(found.filter(Boolean)).toHaveLength(200);
    expect((await server.metric('swath_sql_statements_total')) - before).toBeLessThan(40);
  });

  test.each([[null], [{ id: 'a' }], [{ __typename: 'constructor', id: 'a' }], [{ __typename: 'Job' }]])(
    'refuses %j',
    async (reference) => {
      expect((await server.error(ENTITIES, { representations: [reference] })).code).toBe('BAD_USER_INPUT');
    },
  );
});
