import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { graphql } from '../generated/index.js';
import { serve } from '../support/server.js';
import { writeFiles } from '../vector/ingest/reading.js';
import { CANCEL, succeeded, underWay } from './client.js';
import { download, EXPORT, imageAt, plot, tiff, unzip, WRITE } from './imagery.js';

const CHIPS = graphql(`
  mutation StartChips($size: Int!, $items: VectorFilter, $grid: Boolean, $format: ImageFormat! = GEOTIFF) {
    job: exportChips(
      image: "ramp"
      height: $size
      width: $size
      items: $items
      grid: $grid
      format: $format
    ) {
      id
    }
  }
`);

const server = await serve({
  paths: [writeFiles({ 'ramp.tif': await tiff(302, 198, (x, y) => 200 * x + y) })],
});
const features = [
  plot(95, 20, 10, { id: 'a', kind: 'pool' }),
  plot(0, 0, 4, { id: 'b' }),
  plot(900, 0, 4, { id: 'c' }),
];
await server.query(WRITE, { index: 'labels', features });
const items = { index: 'labels' };

async function chips(variables: { size: number; [name: string]: unknown }) {
  const { result, files } = await succeeded(server, (await server.query(CHIPS, variables)).job.id);
  const archive = await unzip(await download(files[0].url));
  return { result, archive, index: JSON.parse(String(archive['index.json'])) };
}

test('an export is downloaded whole or by range, and opens as an image', async () => {
  const [file] = (await succeeded(server, (await server.query(EXPORT, { image: 'ramp' })).job.id)).files;
  const bytes = await download(file.url);
  expect([file.name, bytes.length]).toEqual(['ramp.tif', file.size]);
  const part = await fetch(file.url, { headers: { range: 'bytes=100-199' } });
  expect([part.status, Buffer.from(await part.arrayBuffer())]).toEqual([206, bytes.subarray(100, 200)]);
  expect((await fetch(file.url, { headers: { range: `bytes=${file.size}-` } })).status).toBe(416);
  expect((await imageAt(server, file.path)).statistics).toEqual([
    { count: 302 * 198, mean: expect.closeTo(200 * 150.5 + 98.5, 6) },
  ]);
});

test("a location is a folder or a file in the caller's storage, and nowhere else", async () => {
  const saved = async (location: string) =>
    (await succeeded(server, (await server.query(EXPORT, { image: 'ramp', format: 'PNG', location })).job.id))
      .result.path;
  expect([await saved('a b/'), await saved('c/d.png')]).toEqual([
    'swath://local/saved/a b/ramp.png',
    'swath://local/saved/c/d.png',
  ]);
  for (const location of ['../x.tif', '/tmp/x.tif', 'swath://shared/x.tif']) {
    expect((await server.error(EXPORT, { image: 'ramp', location })).code).toBe('BAD_USER_INPUT');
  }
});

test('a chip is centred on each item, with its labels in its own pixels', async () => {
  const { result, archive, index } = await chips({ size: 20, items, format: 'NPY' });
  expect(result).toMatchObject({ chips: 2, skipped: { offImage: 1 } });
  expect(index.chips).toMatchObject([
    {
      window: { x: 90, y: 15 },
      item: { id: 'a', attributes: { kind: 'pool' } },
      labels: [{ id: 'a', box: [5, 5, 15, 15] }],
    },
    { window: { x: -8, y: -8 }, item: { id: 'b' } },
  ]);
  expect(index.chips[0].transform[0]).toBeCloseTo(10.09, 9);
  expect(archive[index.chips[0].file].subarray(-2 * 20 * 20).readUInt16LE()).toBe(200 * 90 + 15);
});

test('a grid of chips covers the image, and an item is in each chip that it reaches', async () => {
  const { archive, index } = await chips({ size: 100, items, grid: true });
  expect(Object.keys(archive)).toHaveLength(1 + 8);
  expect(
    index.chips.slice(0, 3).map(({ labels }: any) => labels.map(({ id, box }: any) => [id, ...box])),
  ).toEqual([
    [
      ['a', 95, 20, 100, 30],
      ['b', 0, 0, 4, 4],
    ],
    [['a', 0, 20, 5, 30]],
    [],
  ]);
  writeFileSync(join(server.data, 'storage/local/corner.tif'), archive[index.chips[7].file]);
  expect((await imageAt(server, 'swath://local/corner.tif')).statistics[0].count).toBe(2 * 98);
});

test('picture chips share one stretch', async () => {
  const { archive, index } = await chips({ size: 100, format: 'PNG' });
  const [left, right] = await Promise.all(
    [0, 2].map(async (i) => (await sharp(archive[index.chips[i].file]).stats()).channels[0]),
  );
  expect(left.max).toBeLessThan(right.min);
});

test('too many or too large chips are refused at once, and a cancelled export leaves no file', async () => {
  expect(await server.error(CHIPS, { size: 1 })).toMatchObject({ limit: 'exportedChips' });
  expect(await server.error(CHIPS, { size: 50_000 })).toMatchObject({ limit: 'chipBytes' });
  const { id } = (await server.query(CHIPS, { size: 3 })).job;
  await underWay(server, id);
  expect((await server.query(CANCEL, { id })).cancelJob.state).toBe('CANCELED');
  expect(existsSync(join(server.data, 'storage/local/jobs', id))).toBe(false);
});
