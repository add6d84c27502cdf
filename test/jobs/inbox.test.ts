import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { graphql } from '../generated/index.js';
import { scratch } from '../support/files.js';
import { startS3 } from '../support/s3.js';
import { serve } from '../support/server.js';
import { writeFiles } from '../vector/ingest/reading.js';
import { layer, point, zip } from '../vector/ingest/shapefiles.js';
import { countIn, itemsIn, JOBS, points, until } from './client.js';

const SET_MAPPING = graphql(`
  mutation StoreBucketMapping($bucket: String!, $mapping: String) {
    setIngestMapping(bucket: $bucket, mapping: $mapping)
  }
`);

const inbox = scratch();
const s3 = await startS3('drop');
const flags = ['--inbox', inbox, '--inbox', 's3://drop', '--limit', 'inboxQuietSeconds=0.9'];
const server = await serve({ flags, env: s3.env });
const ONE = layer('a', [point(1, 1)]);
const MAPPED = { 'mapping.properties': 'vector.itemType=zip' };
const jobs = async (on = server) => (await on.query(JOBS, {})).jobs.nodes;
const arrives = (index: string, count: number) => until(async () => (await countIn(server, index)) === count);
const typesIn = async (index: string) =>
  (await itemsIn(server, index, 10)).nodes.flatMap((item) => item.itemType).sort();

describe.concurrent('dropped files', () => {
  test("take the ZIP's mapping, else the bucket's, else the stored one", async () => {
    for (const bucket of ['rooted', 'Stored'])
      await server.query(SET_MAPPING, { bucket, mapping: 'vector.itemType=stored' });
    const files = {
      'rooted/a.zip': await zip({ ...ONE, ...MAPPED }),
      'rooted/deep/b.csv': points(1),
      'Stored/c.csv': points(1),
    };
    writeFiles(
      { ...files, 'rooted/mapping.properties': 'vector.itemType=root', 'rooted/.hidden.csv': points(5) },
      inbox,
    );
    await Promise.all([arrives('rooted', 2), arrives('stored', 1)]);
    expect([await typesIn('rooted'), await typesIn('stored')]).toEqual([['root', 'zip'], ['stored']]);
    expect(existsSync(join(inbox, 'rooted/a.zip'))).toBe(true);
  });

  test('fail without a mapping, naming the three places, and are tried again once there is one', async () => {
    writeFiles({ 'bare/a.zip': await zip(ONE) }, inbox);
    const failed = await until(async () => (await jobs()).find(({ error }) => error?.includes('"bare"')));
    expect(failed.error).toMatch(/mapping\.properties inside the ZIP or at the root.*setIngestMapping/);
    expect(await countIn(server, 'bare')).toBe(0);
    await server.query(SET_MAPPING, { bucket: 'bare', mapping: '' });
    await arrives('bare', 1);
    const remove = async () => (await server.query(SET_MAPPING, { bucket: 'bare' })).setIngestMapping;
    expect([await remove(), await remove()]).toEqual([true, false]);
  });

  test('are left while their copy stalls', async () => {
    const archive = await zip({ ...ONE, ...MAPPED });
    writeFiles({ 'slow/stalled.zip': archive.subarray(0, 200) }, inbox);
    await sleep(3500);
    appendFileSync(join(inbox, 'slow/stalled.zip'), archive.subarray(200));
    await arrives('slow', 1);
    expect((await jobs()).filter(({ error }) => error?.includes('stalled'))).toEqual([]);
  });

  test('add each row once when they grow, and keep the old rows when another file takes their name', async () => {
    writeFiles({ 'log/mapping.properties': '', 'log/a.csv': points(2) }, inbox);
    await arrives('log', 2);
    writeFiles({ 'log/a.csv': points(5) }, inbox);
    await arrives('log', 5);
    writeFiles({ 'log/a.csv': 'lon,lat\n9,9\n' }, inbox);
    await arrives('log', 6);
  });

  test('may be a loose shapefile', async () => {
    writeFiles({ ...ONE, ...MAPPED }, join(inbox, 'loose'));
    await arrives('loose', 1);
    expect((await itemsIn(server, 'loose', 1)).nodes[0].attributes).toEqual({ n: 1 });
  });

  test('may be in an S3 bucket', async () => {
    await s3.put('s3://drop/mapping.properties', 'vector.itemType=root');
    await s3.put('s3://drop/2021/a b.zip', await zip(ONE));
    await s3.put('s3://drop/b.csv', points(1));
    await arrives('drop', 2);
    expect(await typesIn('drop')).toEqual(['root', 'root']);
  });
});

test('a restart ingests no file again', async () => {
  const before = (await jobs()).length;
  await server.stop();
  const again = await serve({ flags, env: s3.env, data: server.data });
  writeFiles({ 'log/z.csv': points(1) }, inbox);
  await until(async () => (await countIn(again, 'log')) === 7);
  expect(await jobs(again)).toHaveLength(before + 1);
});
