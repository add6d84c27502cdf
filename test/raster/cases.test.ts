import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { writeWorldView, CATALOG_ID } from '../sensors/deliveries.js';
import { scratch } from '../support/files.js';
import { serve, type Server } from '../support/server.js';
import {
  ask,
  decode,
  download,
  file,
  image,
  nested,
  put,
  rawTiff,
  rows,
  tileAt,
  writeTiff,
} from './images.js';

const folder = scratch();
let server: Server;
beforeAll(async () => {
  server = await serve({ paths: [folder] });
});

/** Writes a file, and gives the field that reads it. */
async function made(
  name: string,
  ...content: Parameters<typeof writeTiff> extends [string, ...infer Rest] ? Rest : never
) {
  await writeTiff(join(folder, `${name}.tif`), ...content);
  return file(`${name}.tif`);
}
const values = (...fields: string[]) => ask(server, ...fields, 'pixels', 'values');
const GREY_16 = { 256: [2], 257: [1], 258: [16], 262: [1], 277: [1] };

test('noise enlarged with cubic has no seam between two halves', async () => {
  const random = seededRandom(1);
  const enlarged = [
    await made('noise', [rows(4, 8, random)], { dataType: 'FLOAT32' }),
    'reproject(gsd: 0.0025, resampling: CUBIC)',
  ];
  const [[all], [left], [right]] = await Promise.all(
    [
      [0, 32],
      [0, 16],
      [16, 16],
    ].map(([x, width]) => values(...enlarged, `window(x: ${x}, y: 0, width: ${width}, height: 16)`)),
  );
  expect(left.map((row: number[], y: number) => [...row, ...right[y]])).toEqual(all);
});

test.each(['BILINEAR', 'CUBIC', 'AVERAGE'])('nodata never enters a %s resampling', async (resampling) => {
  const source = await made(`edge-${resampling}`, [[[10, -9999]]], { dataType: 'INT16', nodata: -9999 });
  for (const gsd of [0.0025, 0.007, 0.013]) {
    const found = (await values(source, `reproject(gsd: ${gsd}, resampling: ${resampling})`)).flat(2);
    expect(found.filter((value: number) => value !== null && value !== 10)).toEqual([]);
    expect(found).toContain(10);
  }
});

test('a value has one colour in an edge tile and an inner tile', async () => {
  const source = await made('plateau', [rows(300, 300, (x, y) => (y < 20 ? 10 * x : 800))]);
  const template = await ask(server, source, 'tileUrl');
  const [edge, inner] = await Promise.all(
    [10.001, 11.5].map(async (lon) => decode(await download(tileAt(template, lon, 48.5, 10).url))),
  );
  expect(edge.at(0, 128)).toEqual([0, 0, 0, 0]);
  expect(edge.at(250, 128)).toEqual(inner.at(128, 128));
  expect(inner.at(128, 128)[3]).toBe(255);
});

test('a footprint from 179 E to 179 W is narrow, and is not at longitude 0', async () => {
  const source = await made('dateline', [rows(2, 4, (x) => x + 1)], { transform: [179, 0.5, 0, 1, 0, -0.5] });
  expect(await ask(server, source, 'bounds')).toEqual([179, 0, -179, 1]);
  expect(await ask(server, source, 'valuesAt(points: [[179.1, 0.5], [-179.1, 0.5], [0, 0.5]])')).toEqual([
    [1],
    [4],
    [null],
  ]);
  expect(await values(source, 'aoi(bbox: [179.6, 0.6, -179.6, 0.9])')).toEqual([[[2, 3]]]);
  await ask(server, image('dateline'), 'id');
  const found = (bbox: string) => ask(server, `catalog(filter: {bbox: ${bbox}})`, 'nodes { id }');
  expect([await found('[-1, 0, 1, 1]'), await found('[-179.5, 0, -179, 1]')]).toEqual([
    [],
    [{ id: 'dateline' }],
  ]);
});

test('longitude comes first in every geographic CRS, and NAD27 is shifted', async () => {
  const canada = await made('canada', [rows(3, 3, (x, y) => 3 * y + x)], {
    transform: [-70.015, 0.01, 0, 60.015, 0, -0.01],
  });
  for (const crs of ['EPSG:4326', 'EPSG:4269'])
    expect(await ask(server, canada, `valuesAt(points: [[-70, 60]], fromProj: "${crs}")`)).toEqual([[4]]);
  const dakota = await made('dakota', [[[1]]], {
    crs: 'EPSG:4267',
    transform: [-98.7, 0.001, 0, 43.8, 0, -0.001],
  });
  expect((await ask(server, dakota, 'bounds(proj: "EPSG:4326")'))[0]).toBeCloseTo(-98.7004, 4);
});

test('a datum with no known shift is refused by name, or warned of where a pixel is larger than the error', async () => {
  const crs =
    'GEOGCS["x",DATUM["D_Lost_1900",SPHEROID["International",6378388,297]],PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]]';
  const [fine, coarse] = [
    await made('fine', [[[1]]], { crs, transform: [10, 1e-4, 0, 50, 0, -1e-4] }),
    await made('coarse', [[[1]]], { crs }),
  ];
  expect(await server.error(nested(fine, 'reproject(proj: "EPSG:3857")', 'id'))).toMatchObject({
    code: 'UNSUPPORTED',
    message: expect.stringContaining('D_Lost_1900'),
  });
  expect((await server.error(nested(fine, 'tileUrl'))).code).toBe('UNSUPPORTED');
  expect((await ask(server, coarse, 'reproject(proj: "EPSG:3857")', 'metadata')).warnings).toEqual([
    expect.stringContaining('D_Lost_1900'),
  ]);
});

test('big-endian differences are swapped before they are summed', async () => {
  put(
    join(folder, 'big.tif'),
    rawTiff(
      { ...GREY_16, 259: [8], 317: [2] },
      deflateSync(Buffer.from([0, 123, 3000 >> 8, 3000 & 255])),
      false,
    ),
  );
  expect(await values(file('big.tif'))).toEqual([[[123, 3123]]]);
});

test('PixelIsPoint moves the corner by half a pixel', async () => {
  const keys = [1, 1, 0, 3, 1024, 0, 1, 1, 1025, 0, 1, 2, 3072, 0, 1, 32613];
  put(
    join(folder, 'point.tif'),
    rawTiff(
      { ...GREY_16, 33550: [30, 30, 0], 33922: [0, 0, 0, 500000, 4000000, 0], 34735: keys },
      Buffer.alloc(4),
    ),
  );
  expect(await ask(server, file('point.tif'), 'transform')).toEqual([499985, 30, 0, 4000015, 0, -30]);
});

test.each([
  ['deflate', 8, deflateSync(Buffer.alloc(1 << 20))],
  ['packbits', 32773, Buffer.from([129, 7])],
  ['lzw', 5, Buffer.from('80002050381c120a', 'hex')],
])('a %s block that grows past its declared size is BAD_SOURCE', async (name, code, block) => {
  put(join(folder, `${name}.tif`), rawTiff({ ...GREY_16, 259: [code] }, block));
  expect(await server.error(nested(file(`${name}.tif`), 'pixels', 'values'))).toMatchObject({
    code: 'BAD_SOURCE',
    message: expect.stringContaining('declared size'),
  });
});

test('198 x 302 is 8 padded chips of 100 and 3 whole ones, each in its place', async () => {
  const source = await made('chips', [rows(198, 302, () => 5)], {
    transform: [0, 1, 0, 0, 0, -1],
    crs: 'EPSG:3857',
  });
  const padded = await ask(
    server,
    source,
    'windowCover(height: 100, width: 100)',
    'nodes { transform shape { height width } statistics { count } }',
  );
  expect(
    padded.map(({ transform, statistics }: any) => [transform[0], transform[3], statistics[0].count]),
  ).toEqual([
    ...[
      [0, 0, 10000],
      [100, 0, 10000],
      [200, 0, 10000],
      [300, 0, 200],
    ],
    ...[
      [0, -100, 9800],
      [100, -100, 9800],
      [200, -100, 9800],
      [300, -100, 196],
    ],
  ]);
  expect(padded.at(-1).shape).toEqual({ height: 100, width: 100 });
  expect(await ask(server, source, 'windowCover(height: 100, width: 100, pad: false)', 'totalCount')).toBe(3);
});

test('with no elevation model, the ground is at the height offset and not at 0', async () => {
  const own = scratch();
  await writeWorldView(own, { raw: true });
  // At 0 m the scene would lie 16 pixels further east.
  const raw = await serve({ paths: [own] });
  expect(
    await ask(
      raw,
      image(CATALOG_ID, 'correction: DN'),
      'select(bands: [0])',
      'valuesAt(points: [[10.00205, 49.997]])',
    ),
  ).toEqual([[120]]);
});

test('band arithmetic does not wrap round', async () => {
  const [[[ndvi]]] = await values(await made('dark', [[[2]], [[1]]], { names: ['red', 'nir'] }), 'ndvi');
  expect(ndvi).toBeCloseTo(-1 / 3, 7);
});

test('aliased reads share one pixel budget', async () => {
  const tight = await serve({
    paths: [folder],
    flags: ['--limit', 'inlinePixels=1000', '--limit', 'sourcePixels=2000'],
  });
  const source = await made('budget', [rows(30, 40, () => 1)]);
  const read = (y: number) => `window(x: 0, y: ${y}, width: 40, height: 15) { pixels { base64 } }`;
  await tight.query(`{ ${source} { a: ${read(0)} } }`);
  expect(await tight.error(`{ ${source} { a: ${read(0)} b: ${read(15)} } }`)).toMatchObject({
    code: 'LIMIT_EXCEEDED',
    limit: 'inlinePixels',
  });
  expect(await tight.error(`{ ${source} { a: statistics { mean } b: statistics { max } } }`)).toMatchObject({
    code: 'LIMIT_EXCEEDED',
    limit: 'sourcePixels',
  });
});
