import { join } from 'node:path';
import { expect, test } from 'vitest';
import { itemsIn, points } from '../jobs/client.js';
import { swath } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { client, serve } from '../support/server.js';
import { AUTHENTICATED, bearer, token } from '../support/tokens.js';
import { writeFiles } from '../vector/ingest/reading.js';
import { layer, point } from '../vector/ingest/shapefiles.js';

const folder = writeFiles({
  ...layer('wells', [point(1, 2)]),
  'sites.csv': `${points(2)}x,y,2,z\n`,
  'bad.csv': 'a,b\n1,2\n',
  'my.properties': 'vector.itemType=Well',
});
const [wells, sites, bad, mapping] = ['wells.shp', 'sites.csv', 'bad.csv', 'my.properties'].map((name) =>
  join(folder, name),
);

test('with no server it fills the data folder, and one bad file does not stop the rest', async () => {
  const data = scratch();
  const { code, stdout, stderr } = await swath([
    'ingest',
    bad,
    wells,
    sites,
    '--mapping',
    mapping,
    '--data',
    data,
  ]);
  expect(stdout).toBe(`${wells}: wrote 1 item to vector-wells\n${sites}: wrote 2 items to vector-sites\n`);
  expect(stderr).toMatch(/bad\.csv has no header[^]*row 4: The column "lon" has "x"/);
  expect(code).toBe(1);
  expect((await itemsIn(await serve({ data }), 'wells', 1)).nodes).toMatchObject([
    { itemType: ['Well'], attributes: { n: 1 } },
  ]);
});

test('it finds the server that holds the data folder, and gives it a token', async () => {
  const server = await serve({ flags: AUTHENTICATED });
  const args = ['ingest', sites, wells, '--index', 'live', '--data', server.data];
  expect(await swath(args)).toMatchObject({ code: 1, stderr: expect.stringMatching(/token/) });
  expect(await swath(args, { SWATH_TOKEN: await token({ sub: 'ann', scope: 'write' }) })).toMatchObject({
    code: 0,
  });
  expect((await itemsIn(client(server.url, await bearer('ann')), 'live')).totalCount).toBe(3);
});

test('a missing file is named before anything is started', async () => {
  expect(await swath(['ingest', 'none.zip'])).toMatchObject({
    code: 1,
    stderr: 'swath: There is no file "none.zip" that can be read.\n',
  });
});
