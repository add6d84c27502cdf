import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import {
  ask,
  decode,
  download,
  file,
  image,
  nested,
  put,
  rows,
  tileAt,
  writeTiff,
} from '../raster/images.js';
import { mockSource } from '../raster/mockSource.js';
import { scratch } from '../support/files.js';
import { startS3 } from '../support/s3.js';
import { serve } from '../support/server.js';

const outside = scratch();
let ramp: Buffer;
beforeAll(async () => {
  await writeTiff(join(outside, 'ramp.tif'), [rows(1024, 1024, (x) => x)], {
    transform: [10, 0.001, 0, 50, 0, -0.001],
  });
  ramp = readFileSync(join(outside, 'ramp.tif'));
});
const MEAN = ['statistics { mean }'];

test('no path, link or VRT leads out of the served folders', async () => {
  const folder = scratch();
  const secret = join(outside, 'ramp.tif');
  await writeTiff(join(folder, 'own.tif'), [[[1]]]);
  await writeTiff(join(folder, 'masked.tif'), [[[1]]]);
  symlinkSync(secret, join(folder, 'link.tif'));
  symlinkSync(secret, join(folder, 'masked.tif.ovr'));
  symlinkSync(outside, join(folder, 'door'));
  symlinkSync(join(folder, 'own.tif'), join(folder, 'inner.tif'));
  put(
    join(folder, 'vrt.tif'),
    `<VRTDataset><VRTRasterBand><SimpleSource><SourceFilename>${secret}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>`,
  );
  const server = await serve({ paths: [folder], data: join(folder, 'state') });

  const paths = [
    secret,
    `${outside}/none.tif`,
    `..${secret.slice(secret.indexOf('/swath-test'))}`,
    'link.tif',
    'door/ramp.tif',
    'masked.tif',
    `file://${secret}`,
    'swath://local/../../x',
    'state/swath.duckdb',
  ];
  for (const path of paths)
    expect((await server.error(nested(file(path), 'id'))).code, path).toBe('FORBIDDEN');
  expect(await server.error(nested(file('vrt.tif'), 'id'))).toMatchObject({
    code: 'BAD_SOURCE',
    message: expect.stringContaining('VRT'),
  });
  expect((await server.error(nested(file('none.tif'), 'id'))).code).toBe('NOT_FOUND');
  expect(await ask(server, 'catalog', 'nodes { id }')).toEqual([{ id: 'inner' }, { id: 'own' }]);
});

test('an address that is not allowed, directly or by redirect, is never asked for', async () => {
  const [allowed, other] = [await mockSource({ '/open/a.tif': ramp }), await mockSource({ '/a.tif': ramp })];
  const redirects: Record<string, string> = {
    '/open/away.tif': `${other.url}/a.tif`,
    '/open/up.tif': '/closed/a.tif',
    '/open/here.tif': '/open/a.tif',
  };
  allowed.intercept = ({ url }, response) =>
    redirects[url!] && response.writeHead(302, { location: redirects[url!] }).end();
  const server = await serve({ flags: ['--allow-source', `${allowed.url}/open`] });

  const sly = [
    '/closed/a.tif',
    '/opened/a.tif',
    '/open/../closed/a.tif',
    '/open/%2e%2e/closed/a.tif',
    '/open/..%2fclosed/a.tif',
    '/open/away.tif',
    '/open/up.tif',
  ];
  for (const path of [
    `${other.url}/a.tif`,
    `${allowed.url}@${other.url.slice(7)}/open/a.tif`,
    ...sly.map((end) => allowed.url + end),
  ]) {
    expect((await server.error(nested(file(path), 'id'))).code, path).toBe('FORBIDDEN');
  }
  expect([other.requests, allowed.requests]).toEqual([[], ['/open/away.tif', '/open/up.tif']]);
  expect(await ask(server, file(`${allowed.url}/open/here.tif`), ...MEAN)).toEqual([{ mean: 511.5 }]);
});

test('a remote file is read by merged ranges, and a change to it is seen', async () => {
  const source = await mockSource({ '/a.tif': ramp });
  const server = await serve({ flags: ['--allow-source', source.url] });
  const remote = file(`${source.url}/a.tif`);
  expect(await ask(server, remote, ...MEAN)).toEqual([{ mean: 511.5 }]);
  // One for the header, and one for all 16 blocks.
  expect(source.requests).toHaveLength(2);

  await writeTiff(join(outside, 'other.tif'), [[[7]]]);
  source.files['/a.tif'] = readFileSync(join(outside, 'other.tif'));
  expect(await ask(server, remote, ...MEAN)).toEqual([{ mean: 7 }]);
  expect((await server.error(nested(file(`${source.url}/none.tif`), 'id'))).code).toBe('NOT_FOUND');
});

test('a source that answers 500, times out or ignores ranges gives a clear error, and then recovers', async () => {
  const source = await mockSource({ '/a.tif': ramp });
  const server = await serve({ flags: ['--allow-source', source.url, '--limit', 'sourceSeconds=1'] });
  const query = nested(file(`${source.url}/a.tif`), ...MEAN);
  const faults: [typeof source.intercept, string][] = [
    [(_request, response) => response.writeHead(500).end(), 'answered 500'],
    [({ headers }) => !headers.range?.startsWith('bytes=0-'), 'timed out'],
    [(_request, response) => response.end(ramp), 'range requests'],
  ];
  for (const [intercept, cause] of faults) {
    source.intercept = intercept;
    expect(await server.error(query)).toMatchObject({
      code: 'BAD_SOURCE',
      message: expect.stringContaining(cause),
    });
  }
  let failures = 2;
  source.intercept = (_request, response) => failures-- > 0 && response.writeHead(503).end();
  expect((await server.query(query)).fileImage.statistics).toEqual([{ mean: 511.5 }]);
});

test('images are read and catalogued from allowed S3 prefixes alone', async () => {
  const s3 = await startS3('imagery');
  onTestFinished(() => s3.stop());
  for (const key of ['open/a b.tif', 'closed/a.tif']) await s3.put(`s3://imagery/${key}`, ramp);
  const server = await serve({ flags: ['--allow-source', 's3://imagery/open/'], env: s3.env });
  expect(await ask(server, file('s3://imagery/open/a b.tif'), ...MEAN)).toEqual([{ mean: 511.5 }]);
  expect((await server.error(nested(file('s3://imagery/closed/a.tif'), 'id'))).code).toBe('FORBIDDEN');
  await server.query('mutation { registerImagery(path: "s3://imagery/open") { records { id } } }');
  expect(await ask(server, image('a b'), ...MEAN)).toEqual([{ mean: 511.5 }]);
});

test('a basemap is one image, read at the zoom that suffices, with its missing tiles masked', async () => {
  const plain = (background: string) =>
    sharp({ create: { width: 256, height: 256, channels: 3, background } })
      .png()
      .toBuffer();
  const source = await mockSource({
    '/0/0/0.png': await plain('#0000ff'),
    '/1/1/0.png': await plain('#102030'),
  });
  const server = await serve({ flags: ['--basemap', `flat=${source.url}/{z}/{x}/{y}.png`] });
  expect(await ask(server, 'tmsImage', 'shape', 'width')).toBe(2 ** 30);
  expect(await ask(server, 'tmsImage(zoom: 1)', 'valuesAt(points: [[10, 50], [-10, 50]])')).toEqual([
    [16, 32, 48],
    [null, null, null],
  ]);
  const [{ tileUrl }] = await ask(server, 'basemaps { tileUrl }');
  expect((await decode(await download(tileAt(tileUrl, 0, 0, 0).url))).at(9, 9)).toEqual([0, 0, 255, 255]);
  expect(await server.error('{ tmsImage(source: "other") { id } }')).toMatchObject({
    code: 'NOT_FOUND',
    message: expect.stringContaining('flat'),
  });
});
