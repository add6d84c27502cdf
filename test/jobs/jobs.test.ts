import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { client, serve } from '../support/server.js';
import { AUTHENTICATED, bearer } from '../support/tokens.js';
import { writeFiles } from '../vector/ingest/reading.js';
import { layer, point, shape, zip } from '../vector/ingest/shapefiles.js';
import {
  CANCEL,
  countIn,
  ended,
  FOLLOW,
  INGEST,
  itemsIn,
  jobOf,
  JOBS,
  points,
  startIngest,
  succeeded,
  underWay,
  until,
  upload,
} from './client.js';

const MANY = 60_000;
const long = layer(
  'long',
  Array.from({ length: 30_000 }, () => point(1, 1)),
);
const folder = writeFiles({
  'big.csv': points(MANY),
  'small.csv': points(3),
  // Its table runs out only after many batches have gone to the store.
  ...layer(
    'wide',
    Array.from({ length: 5000 }, (_, i) => (i % 1300 ? shape(3, [Array(60).fill([i / 100, 1])]) : shape(0))),
  ),
  ...long,
  'long.dbf': layer(
    'a',
    Array.from({ length: 29_999 }, () => point(1, 1)),
  )['a.dbf'],
});

describe('one server', async () => {
  const flags = ['runningJobs=1', 'pendingJobs=2', 'uploadBytes=100000'].flatMap((limit) => [
    '--limit',
    limit,
  ]);
  const server = await serve({ paths: [folder], flags: [...flags, '--workers', '2'] });

  test('an upload is ingested, and the same file again adds nothing', async () => {
    const archive = await zip(layer('a', [point(1, 2), point(3, 4)]));
    for (let round = 0; round < 2; round++) {
      const { path } = await upload(server.url, 'Wells 2021.zip', archive);
      const job = await succeeded(server, await startIngest(server, path));
      expect(job).toMatchObject({
        kind: 'ingestVectors',
        progress: 1,
        result: { written: 2, rejected: [], indices: ['vector-wells-2021'] },
      });
      expect(job.events.map(({ event }) => event)).toEqual(['submitted', 'started', 'succeeded']);
    }
    expect(await countIn(server, 'wells-2021')).toBe(2);
    expect(await server.metric('swath_jobs_ended_total{kind="ingestVectors",state="SUCCEEDED"}')).toBe(2);
  });

  test('one file goes into two indices without leaving the first', async () => {
    for (const index of ['one', 'two'])
      await succeeded(server, await startIngest(server, 'small.csv', index));
    expect([await countIn(server, 'one'), await countIn(server, 'two')]).toEqual([3, 3]);
  });

  test('a large shapefile is divided among threads, and each row comes once', async () => {
    const { result } = await succeeded(server, await startIngest(server, 'wide.shp'));
    expect(result).toMatchObject({
      written: 4996,
      rejected: [{ row: 1 }, { row: 1301 }, { row: 2601 }, { row: 3901 }],
    });
    const { nodes } = await itemsIn(server, 'wide', 5000);
    expect(
      nodes.filter(({ geometry, attributes }) => geometry.coordinates[0][0] === (attributes.n - 1) / 100),
    ).toHaveLength(4996);
  });

  test('a subscription follows the progress to the end, and no item shows before then', async () => {
    const id = await startIngest(server, 'big.csv', 'followed');
    const following = server.subscribe(FOLLOW, { id });
    await until(async () => {
      const count = await countIn(server, 'followed');
      expect([0, MANY]).toContain(count);
      return count;
    });
    const seen = (await following).map(({ data }) => data!.job);
    expect(seen.at(-1)).toEqual({ state: 'SUCCEEDED', progress: 1 });
    expect(seen.some(({ progress }) => progress > 0 && progress < 1)).toBe(true);
    expect(seen.map(({ progress }) => progress)).toEqual(
      seen.map(({ progress }) => progress).sort((a, b) => a - b),
    );
    expect(await server.subscribe(FOLLOW, { id })).toHaveLength(1);
    expect((await server.subscribe(FOLLOW, { id: 'x' }))[0].errors![0].extensions.code).toBe('NOT_FOUND');
  });

  test('jobs wait their turn up to a limit, and can be cancelled waiting or running', async () => {
    const running = await startIngest(server, 'big.csv', 'cancelled');
    await underWay(server, running);
    const waiting = [
      await startIngest(server, 'small.csv', 'cancelled'),
      await startIngest(server, 'small.csv', 'next'),
    ];
    expect(await server.error(INGEST, { path: 'small.csv' })).toMatchObject({
      code: 'UNAVAILABLE',
      limit: 'pendingJobs',
    });
    expect(await server.metric('swath_jobs{state="PENDING"}')).toBe(2);
    for (const id of [waiting[0], running])
      expect((await server.query(CANCEL, { id })).cancelJob.state).toBe('CANCELED');
    await succeeded(server, waiting[1]);
    expect(await countIn(server, 'cancelled')).toBe(0);
    expect((await server.query(CANCEL, { id: waiting[1] })).cancelJob.state).toBe('SUCCEEDED');
  });

  test('a file that proves bad late writes nothing, and is left as it was', async () => {
    const job = await ended(server, await startIngest(server, 'long.shp'));
    expect(job).toMatchObject({
      state: 'FAILED',
      errorCode: 'BAD_SOURCE',
      error: expect.stringMatching(/29999 rows/),
      result: null,
    });
    expect(await countIn(server, 'long')).toBe(0);
    expect(readFileSync(join(folder, 'long.shp')).equals(long['long.shp'] as Buffer)).toBe(true);
  });

  test.each([
    [{ path: 'none.csv' }, 'NOT_FOUND'],
    [{ path: '../outside.csv' }, 'FORBIDDEN'],
    [{ path: 'small.csv', index: 'Upper' }, 'BAD_USER_INPUT'],
    [{ path: 'small.csv', mapping: 'n=nmae' }, 'BAD_USER_INPUT'],
  ])('%j is refused at once', async (variables, code) => {
    expect((await server.error(INGEST, variables)).code).toBe(code);
  });

  test('jobs page newest first, and filter by state', async () => {
    const { jobs: all } = await server.query(JOBS, {});
    const { jobs: first } = await server.query(JOBS, { first: 3 });
    const { jobs: rest } = await server.query(JOBS, { after: first.pageInfo.endCursor });
    expect([...first.nodes, ...rest.nodes]).toEqual(all.nodes);
    expect([all.nodes[0].state, first.pageInfo.hasNextPage, rest.pageInfo.hasNextPage]).toEqual([
      'FAILED',
      true,
      false,
    ]);
    expect((await server.query(JOBS, { state: 'CANCELED' })).jobs.totalCount).toBe(2);
  });

  test('an upload that is too large, empty or badly named is refused, and leaves no file', async () => {
    const files = () => readdirSync(join(server.data, 'storage'), { recursive: true }).length;
    const before = files();
    expect((await upload(server.url, 'a.csv', Buffer.alloc(3e6))).errors[0].message).toMatch(/uploadBytes/);
    const body = ReadableStream.from([Buffer.alloc(90_000), Buffer.alloc(90_000)]);
    const chunked = await fetch(`${server.url}/uploads?name=a.csv`, { method: 'POST', body, duplex: 'half' });
    expect(await chunked.text()).toMatch(/uploadBytes/);
    for (const name of ['../a.csv', '..', 'a\\b', ''])
      expect((await upload(server.url, name, 'x')).status).toBe(400);
    expect((await upload(server.url, 'a.csv', '')).errors[0].message).toMatch(/is empty/);
    expect(files()).toBe(before);
  });
});

describe('a restart', () => {
  test.each(['SIGKILL', 'SIGTERM'] as const)(
    'after %s in the middle of an ingest, every item is there once',
    async (signal) => {
      const first = await serve({ paths: [folder] });
      const id = await startIngest(first, 'big.csv');
      await underWay(first, id);
      await first.stop(signal);
      const second = await serve({ paths: [folder], data: first.data });
      expect((await succeeded(second, id)).events.map(({ event }) => event)).toContain('restarted');
      const { aggregations } = await second.query(
        '{ aggregations(aggs: "cardinality:attributes.n") { value } }',
      );
      expect([await countIn(second, 'big'), aggregations[0].value]).toEqual([MANY, MANY]);
      await second.stop();
    },
  );

  test('a job that the server dies under three times fails, and says so', async () => {
    let server = await serve({ paths: [folder] });
    const id = await startIngest(server, 'big.csv');
    for (let starts = 1; starts <= 3; starts++) {
      await until(async () => (await jobOf(server, id))!.events.length > starts);
      await server.stop('SIGKILL');
      server = await serve({ paths: [folder], data: server.data });
    }
    expect(await ended(server, id)).toMatchObject({
      state: 'FAILED',
      error: expect.stringMatching(/died.* 3 times/),
    });
    await server.stop();
  });

  test('uploads and ended jobs go when their time is up, and their items stay', async () => {
    const first = await serve();
    const { path } = await upload(first.url, 'a.csv', points(2));
    const { id } = await succeeded(first, await startIngest(first, path));
    const file = join(first.data, 'storage', path.replace('swath://', ''));
    expect(existsSync(file)).toBe(true);
    await first.stop();
    const second = await serve({
      data: first.data,
      flags: ['--limit', 'uploadHours=0', '--limit', 'jobHours=0'],
    });
    await until(async () => (await jobOf(second, id)) === null);
    expect([existsSync(file), await countIn(second, 'a')]).toEqual([false, 2]);
    await second.stop();
  });
});

test("a job and an upload are their owner's alone, and a job has its caller's rights", async () => {
  const { url } = await serve({ flags: AUTHENTICATED });
  const [annHeaders, boHeaders] = [await bearer('ann'), await bearer('bo')];
  const [ann, bo] = [client(url, annHeaders), client(url, boHeaders)];
  const properties = { id: 'secret', access: { users: ['ann'] } };
  const text = JSON.stringify({
    type: 'Feature',
    geometry: { type: 'Point', coordinates: [1, 2] },
    properties,
  });
  const { path } = await upload(url, 'a.geojson', text, annHeaders);
  const { id } = await succeeded(ann, await startIngest(ann, path));

  expect([await jobOf(bo, id), (await bo.query(JOBS, {})).jobs.totalCount, await countIn(bo, 'a')]).toEqual([
    null,
    0,
    0,
  ]);
  expect((await bo.error(CANCEL, { id })).code).toBe('NOT_FOUND');
  expect((await bo.subscribe(FOLLOW, { id }))[0].errors![0].extensions.code).toBe('NOT_FOUND');
  expect((await bo.error(INGEST, { path })).code).toBe('FORBIDDEN');
  const copy = await upload(url, 'a.geojson', text, boHeaders);
  expect((await ended(bo, await startIngest(bo, copy.path))).errorCode).toBe('FORBIDDEN');
});

test("Swath's own downloads are ingested back as they were", async () => {
  const server = await serve();
  const properties = {
    name: '=Zürich, "old"',
    item_type: ['Road', 'Bridge'],
    item_date: '2021-03-25T10:00:00.000Z',
    lanes: 2,
    zip: '08001',
  };
  const features = [
    {
      type: 'Feature',
      geometry: {
        type: 'LineString',
        coordinates: [
          [1, 2],
          [3, 4.5],
        ],
      },
      properties,
    },
  ];
  await server.query(
    'mutation ($features: JSON!) { writeVectorItems(index: "first", features: $features) { id } }',
    { features },
  );
  const items = async (index: string) =>
    (
      await server.query(
        `{ vectorItems(filter: {index: "${index}"}) { csv: url(format: CSV) geojson: url nodes { name itemType itemDate ingestSource geometry attributes } } }`,
      )
    ).vectorItems;
  const original = await items('first');
  for (const format of ['csv', 'geojson']) {
    const { path } = await upload(server.url, `a.${format}`, await (await fetch(original[format])).text());
    await succeeded(server, await startIngest(server, path, format));
    expect((await items(format)).nodes).toMatchObject(original.nodes);
  }
});
