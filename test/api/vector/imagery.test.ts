import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { WGS84 } from '../../../src/geo/crs.js';
import { boxGeometry } from '../../../src/geo/geometry/bounds.js';
import { blockTiff } from '../../../src/raster/export/blockTiff.js';
import { VECTOR_LIMITS } from '../../../src/vector/limits.js';
import { graphql } from '../../generated/index.js';
import { readPage, runExamples } from '../../support/docs.js';
import { scratch } from '../../support/files.js';
import { serve, type Server } from '../../support/server.js';
import { feature } from '../../vector/suite/fixture.js';

// A synthetic scene of 4 x 4 blocks. Each pixel's value is its column plus ten times its row.
const [SIZE, WEST, NORTH, PIXEL] = [1024, -105.5, 40.5, 1 / 1024];

let server: Server;

beforeAll(async () => {
  const size = { width: SIZE, height: SIZE };
  const values = Uint16Array.from({ length: SIZE * SIZE }, (_, n) => (n % SIZE) + 10 * Math.floor(n / SIZE));
  const grid = { ...size, crs: WGS84, transform: [WEST, PIXEL, 0, NORTH, 0, -PIXEL] as any };
  const folder = scratch();
  const tiff = await blockTiff(
    { grid, bands: [{ name: 'b0' }], dataType: 'UINT16' },
    { ...size, bands: [values], masks: [null] },
  );
  writeFileSync(join(folder, 'scene.tif'), tiff);
  server = await serve({ paths: [folder] });
});

function write(index: string, features: object[]) {
  const mutation = graphql(`
    mutation WriteParcels($index: String!, $features: JSON!) {
      writeVectorItems(index: $index, features: $features) {
        id
      }
    }
  `);
  return server.query(mutation, { index, features });
}

function pixelBox(column: number, row: number, side: number) {
  return boxGeometry([
    WEST + column * PIXEL,
    NORTH - (row + side) * PIXEL,
    WEST + (column + side) * PIXEL,
    NORTH - row * PIXEL,
  ]);
}

const ZONES = graphql(`
  query ParcelZones($index: String!, $first: Int!) {
    vectorItems(filter: { index: $index }, first: $first) {
      nodes {
        statistics(image: "scene") {
          count
          mean
        }
        records {
          id
        }
      }
    }
  }
`);

test('1,000 parcels decode each block once, and cost the SQL statements of one', async () => {
  const corners = Array.from({ length: 1000 }, (_, n) => [(n * 389) % 1000, (n * 617) % 1000]);
  await write(
    'parcels',
    corners.map(([column, row], n) => feature(`p${1000 + n}`, {}, pixelBox(column, row, 21))),
  );
  async function cost(first: number) {
    const read = () =>
      Promise.all(['swath_blocks_decoded_total', 'swath_sql_statements_total'].map(server.metric));
    const before = await read();
    const { nodes } = (await server.query(ZONES, { index: 'parcels', first })).vectorItems;
    const [blocks, statements] = (await read()).map((count, index) => count - before[index]);
    return { nodes, blocks, statements };
  }

  const all = await cost(1000);
  expect(all.nodes).toEqual(
    corners.map(([column, row]) => ({
      statistics: [{ count: 441, mean: expect.closeTo(column + 10 + 10 * (row + 10), 8) }],
      records: [{ id: 'scene' }],
    })),
  );
  expect(all.blocks).toBe(16);
  // So few lie far enough apart to be read one by one.
  expect((await cost(40)).nodes).toEqual(all.nodes.slice(0, 40));
  // The rest of the server may run a statement of its own meanwhile.
  expect(all.statements).toBeLessThanOrEqual((await cost(1)).statements + 5);
});

test('an item is clipped from the image, and one that misses it has no clip, pixels or records', async () => {
  await write('few', [
    feature('a', {}, pixelBox(3, 1, 2)),
    feature('b', {}, pixelBox(5.1, 2.1, 0.1)),
    feature('c'),
  ]);
  const { vectorItems } = await server.query(
    graphql(`
      query ItemClips {
        vectorItems(filter: { index: "few" }) {
          nodes {
            clip(image: "scene") {
              pixels {
                values
              }
            }
            statistics(image: "scene") {
              count
              mean
            }
            records(first: 1) {
              id
            }
          }
        }
      }
    `),
  );
  expect(vectorItems.nodes).toMatchObject([
    {
      clip: {
        pixels: {
          values: [
            [
              [13, 14],
              [23, 24],
            ],
          ],
        },
      },
    },
    { statistics: [{ count: 1, mean: 25 }] },
    { clip: null, statistics: [{ count: 0, mean: null }], records: [] },
  ]);
});

test('the examples in docs/vectors.md run and find what they wrote', async () => {
  const [written, found, summary, , zones, deleted] = await runExamples(server, 'docs/vectors.md', () => ({
    image: 'scene',
  }));
  expect(written.writeVectorItems[1].index).toBe('vector-survey-201702');
  expect(found.vectorItems.nodes).toMatchObject([{ id: 'road-1' }, { id: 'bridge-1' }]);
  expect(summary.aggregations[0].buckets[0].aggregations[0].buckets[0].aggregations[1].value).toBe(4);
  expect(zones.vectorItems.nodes[0].statistics[0].count).toBeGreaterThan(0);
  expect(deleted.deleteVectorItems).toBe(2);
});

test("the page's example queries are accepted, and its limits are the server's", async () => {
  const page = readPage('docs/vectors.md');
  const table = page.slice(page.indexOf('| Form'), page.indexOf('- `NOT` binds'));
  const queries = [...table.matchAll(/\| (`.*`) +\|$/gm)].flatMap(([, cell]) =>
    cell.slice(1, -1).split('`, `'),
  );
  expect(queries.length).toBeGreaterThan(20);
  for (const query of queries)
    await server.query(`{ vectorItems(filter: {query: ${JSON.stringify(query)}}) { totalCount } }`);
  for (const [name, limit] of Object.entries(VECTOR_LIMITS)) {
    expect(page).toMatch(new RegExp(`\`${name}\` +\\| ${limit.default.toLocaleString('en-US')} `));
  }
});
