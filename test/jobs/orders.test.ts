import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { graphql } from '../generated/index.js';
import { startS3 } from '../support/s3.js';
import { serve } from '../support/server.js';
import { writeFiles } from '../vector/ingest/reading.js';
import { jobOf, succeeded, underWay } from './client.js';
import { EXPORT, imageAt, ORDER, ordered, settled, tiff } from './imagery.js';

const FOLLOW_ORDER = graphql(`
  subscription FollowAnOrder($id: ID!) {
    order(id: $id) {
      state
    }
  }
`);
const PIXEL = graphql(`
  query PixelOfAnOrderedImage($id: ID!) {
    image(id: $id) {
      valuesAt(points: [[10.0075, 49.9965]])
    }
  }
`);

const random = seededRandom(1);
const small = await tiff(600, 300, (x, y) => 100 * x + y);
const archive = writeFiles({
  'a/small.tif': small,
  'twice.tif': small,
  'damaged.tif': small,
  'large.tif': await tiff(4096, 4096, () => random() * 2048),
});
const s3 = await startS3('vault');
await s3.put('s3://vault/2020/remote.tif', small);
const options = { flags: ['--archive', archive, '--archive', 's3://vault', '--workers', '1'], env: s3.env };
let server = await serve(options);
const stored = (folder: string) =>
  readdirSync(join(server.data, 'storage'), { recursive: true, encoding: 'utf8' }).filter(
    (name) => name.includes(folder) && name.endsWith('.tif'),
  );

test('an archived record is read only once it is ordered, with the same values and with overviews', async () => {
  expect(await server.error(PIXEL, { id: 'small' })).toMatchObject({
    code: 'NOT_ORDERED',
    message: expect.stringContaining('orderImagery'),
  });
  const { orderImagery } = await server.query(ORDER, { ids: ['small', 'remote'] });
  expect(orderImagery.state).toBe('SUBMITTED');
  expect((await server.subscribe(FOLLOW_ORDER, { id: orderImagery.id })).at(-1)!.data!.order.state).toBe(
    'DELIVERED',
  );
  for (const id of ['small', 'remote'])
    expect((await server.query(PIXEL, { id })).image.valuesAt).toEqual([[703]]);
  const [{ location, record }] = (await settled(server, orderImagery.id)).acquisitions;
  expect(record).toEqual({ isOrdered: true });
  expect((await imageAt(server, location!)).metadata).toMatchObject({
    compression: expect.stringMatching(/deflate/i),
    overviews: [{ width: 300 }],
  });
});

test('ordering again, or twice at once, makes one copy', async () => {
  const orders = [
    ...(await Promise.all([ordered(server, 'twice'), ordered(server, 'twice')])),
    await ordered(server, 'twice', 'twice'),
  ];
  expect(
    new Set(orders.flatMap(({ acquisitions }) => acquisitions.map(({ location }) => location))).size,
  ).toBe(1);
  expect(stored('twice')).toHaveLength(1);
});

test('a bad id or a damaged file fails that acquisition alone, and leaves nothing', async () => {
  writeFileSync(join(archive, 'damaged.tif'), small.subarray(0, -1000));
  expect(await ordered(server, 'nope', 'damaged', 'small')).toMatchObject({
    state: 'DELIVERED',
    acquisitions: [
      { state: 'FAILED', error: expect.stringContaining('"nope"'), location: null, record: null },
      { state: 'FAILED', error: expect.stringContaining('damaged') },
      { state: 'DELIVERED' },
    ],
  });
  expect(stored('damaged')).toEqual([]);
  expect((await ordered(server, 'nope')).state).toBe('FAILED');
  expect((await server.error(ORDER, { ids: [] })).code).toBe('BAD_USER_INPUT');
  const { orders } = await server.query('{ orders(first: 1) { totalCount nodes { state } } }');
  expect(orders).toEqual({ totalCount: 6, nodes: [{ state: 'FAILED' }] });
});

async function killDuring(id: string) {
  await underWay(server, id);
  await server.stop('SIGKILL');
}

test('an order that is killed shows no partial file, and is delivered after a restart', async () => {
  const { id } = (await server.query(ORDER, { ids: ['large'] })).orderImagery;
  await killDuring(id);
  expect(stored('large')).toEqual([]);
  server = await serve({ ...options, data: server.data });
  expect((await settled(server, id)).state).toBe('DELIVERED');
  expect(stored('large')).toHaveLength(1);
});

test('an export that is killed shows no partial file, and is finished after a restart', async () => {
  const { id } = (await server.query(EXPORT, { image: 'large', location: 'kept/copy.tif' })).job;
  await killDuring(id);
  expect(stored('kept')).toEqual([]);
  server = await serve({ ...options, data: server.data });
  expect((await jobOf(server, id))!.files).toEqual([]);
  const [{ path }] = (await succeeded(server, id)).files;
  const { image } = await server.query('{ image(id: "large") { statistics { count mean } } }');
  expect((await imageAt(server, path)).statistics).toEqual(image.statistics);
});
