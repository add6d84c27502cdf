import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { graphql } from '../generated/index.js';
import { scratch } from '../support/files.js';
import { serve, type Server } from '../support/server.js';
import { ask, decode, download, file, image, nested, rows, tileAt, writeTiff } from './images.js';

const folder = scratch();
const SCENE = file('scene.tif');
const BLOCKS = 'swath_blocks_decoded_total';
let server: Server;
beforeAll(async () => {
  const bands = [
    rows(600, 700, (x) => x + 1),
    rows(600, 700, (_, y) => y + 1),
    rows(600, 700, (x, y) => x + y + 2),
  ];
  await writeTiff(join(folder, 'scene.tif'), bands, {
    names: ['red', 'green', 'nir'],
    transform: [10, 0.001, 0, 50, 0, -0.001],
  });
  await writeTiff(join(folder, 'a.tif'), [[[1, 2, 0]]], { nodata: 0 });
  await writeTiff(join(folder, 'b.tif'), [[[10, 20, 30]]], { transform: [10.01, 0.01, 0, 50, 0, -0.01] });
  await writeTiff(join(folder, 'c.tif'), [[[60]]], { transform: [10.01, 0.01, 0, 50, 0, -0.01] });
  server = await serve({ paths: [folder] });
});
const values = (...fields: string[]) => ask(server, ...fields, 'pixels', 'values');

async function counting(metric: string, work: () => Promise<unknown>) {
  const before = await server.metric(metric);
  await work();
  return (await server.metric(metric)) - before;
}

test('building a graph reads no block, and 100 aliased fields read each block once', async () => {
  const chain = [
    SCENE,
    'aoi(bbox: [10.1, 49.5, 10.6, 49.9])',
    'reproject(proj: "EPSG:3857")',
    'ndvi',
    'rgb(colormap: "viridis")',
  ];
  expect(
    await counting(BLOCKS, () =>
      server.query(
        nested(...chain, 'id graph shape { width } bounds footprint url tileUrl tileJson plotUrl nbytes'),
      ),
    ),
  ).toBe(0);

  // Each window lies across the same four blocks of 256.
  const fields = rows(1, 100, (x) => x)[0].map(
    (x) => `w${x}: window(x: ${200 + (x % 50)}, y: 200, width: 100, height: 100) { statistics { mean } }`,
  );
  const tasks = await counting('swath_pixel_tasks_total', async () => {
    expect(await counting(BLOCKS, () => server.query(`{ ${SCENE} { ${fields.join(' ')} } }`))).toBe(4);
  });
  expect(tasks).toBe(50);
});

test('ids and URLs survive a restart, and follow a file that changes', async () => {
  const [own, data] = [scratch(), scratch()];
  await writeTiff(join(own, 'x.tif'), [[[3]]]);
  const first = await serve({ paths: [own], data });
  const doubled = [file('x.tif'), 'expression(formulas: ["2 * b0"])'];
  const { id, url } = await ask(first, doubled[0], `${doubled[1]} { id url(format: NPY) }`);
  await first.stop('SIGKILL');

  const second = await serve({ paths: [own], data });
  const downloaded = async () => (await download(url.replace(first.url, second.url))).readFloatLE(128);
  expect([
    await ask(second, ...doubled, 'id'),
    await ask(second, image(id), 'pixels', 'values'),
    await downloaded(),
  ]).toEqual([id, [[[6]]], 6]);
  await writeTiff(join(own, 'x.tif'), [[[4]]]);
  expect([await ask(second, ...doubled, 'pixels', 'values'), await downloaded()]).toEqual([[[[8]]], 8]);
  expect(await ask(second, ...doubled, 'id')).not.toBe(id);
  rmSync(join(own, 'x.tif'));
  expect((await fetch(url.replace(first.url, second.url))).status).toBe(404);
});

test('the virtual GeoTIFF answers HEAD and ranges by computing only what is asked for', async () => {
  const url = await ask(server, SCENE, 'ndvi', 'url');
  const all = await download(url);
  const range = (text: string) => fetch(url, { headers: { range: `bytes=${text}` } });
  const tasks = await counting('swath_pixel_tasks_total', async () => {
    const head = await fetch(url, { method: 'HEAD' });
    expect([head.headers.get('content-length'), head.headers.get('accept-ranges')]).toEqual([
      String(all.length),
      'bytes',
    ]);
    expect(Buffer.from(await (await range('-1000')).arrayBuffer())).toEqual(all.subarray(-1000));
  });
  expect(tasks).toBe(1);
  for (const [start, end] of [
    [0, 9],
    [100, 300_000],
    [262_000, 1_000_000],
  ]) {
    const part = await range(`${start}-${end}`);
    expect([part.status, part.headers.get('content-range')]).toEqual([
      206,
      `bytes ${start}-${end}/${all.length}`,
    ]);
    expect(Buffer.from(await part.arrayBuffer()).equals(all.subarray(start, end + 1))).toBe(true);
  }
  expect((await range(`${all.length}-`)).status).toBe(416);
});

test('tiles come in each format, with ETags, transparent outside the image and null beyond it', async () => {
  for (const [format, type] of [
    ['PNG', 'image/png'],
    ['WEBP', 'image/webp'],
    ['JPEG', 'image/jpeg'],
  ]) {
    const { url, z, x, y } = tileAt(await ask(server, SCENE, `tileUrl(format: ${format})`), 10.001, 49.7, 10);
    const response = await fetch(url);
    const bytes = Buffer.from(await response.arrayBuffer());
    expect(response.headers.get('content-type')).toBe(type);
    const tile = await decode(bytes);
    expect([tile.width, tile.at(5, 128)[3], tile.at(250, 128)[3]]).toEqual([
      256,
      format === 'JPEG' ? 255 : 0,
      255,
    ]);
    expect((await fetch(url, { headers: { 'if-none-match': response.headers.get('etag')! } })).status).toBe(
      304,
    );
    expect(
      await ask(server, SCENE, `tile(z: ${z}, x: ${x}, y: ${y}, format: ${format}) { mediaType base64 }`),
    ).toEqual({ mediaType: type, base64: bytes.toString('base64') });
    expect(
      (await decode(await download(await ask(server, SCENE, `url(format: ${format}, maxSize: 70)`)))).height,
    ).toBe(60);
  }
  expect(await ask(server, SCENE, 'tile(z: 10, x: 0, y: 0) { base64 }')).toBeNull();
  expect(await ask(server, SCENE, 'tile(z: 0, x: 0, y: 0)', 'mediaType')).toBe('image/png');
  expect(await ask(server, SCENE, 'tileJson')).toMatchObject({ bounds: [10, 49.4, 10.7, 50], maxzoom: 11 });
});

test('a plot has its size, and a colour bar only with a colormap', async () => {
  const plot = async (look: string) =>
    decode(
      await download(
        await ask(
          server,
          SCENE,
          'ndvi',
          `rgb${look}`,
          'window(x: 0, y: 0, width: 300, height: 300)',
          'plotUrl(title: "</text> & <b>", width: 400, height: 300)',
        ),
      ),
    );
  const [plain, mapped] = [await plot(''), await plot('(colormap: "autumn")')];
  expect([plain.width, plain.height]).toEqual([400, 300]);
  const stripes = (figure: typeof plain) =>
    rows(1, 400, (x) => x)[0].filter(
      (x) =>
        figure.at(x, 150).join() === '255,255,255,255' &&
        figure.at(x + 1, 150)[2] < 250 &&
        figure.at(x + 4, 150)[2] === 0,
    ).length;
  expect([stripes(plain), stripes(mapped)]).toEqual([0, 2]);
});

test('an AOI is the smallest window that covers it, cut to the image', async () => {
  const window = (bbox: string) =>
    ask(server, SCENE, `aoi(bbox: ${bbox}) { shape { height width } transform }`);
  expect((await window('[10.1, 49.8, 10.2, 49.9]')).shape).toEqual({ height: 100, width: 100 });
  expect((await window('[10.0999, 49.8, 10.2001, 49.9]')).shape).toEqual({ height: 100, width: 102 });
  expect((await window('[-180, -90, 180, 90]')).shape).toEqual({ height: 600, width: 700 });
  const projected = await ask(
    server,
    SCENE,
    'reproject(proj: "UTM") { proj shape { width } aoi(bbox: [-180, -90, 180, 90]) { shape { width } } }',
  );
  expect([projected.proj, projected.aoi.shape]).toEqual(['EPSG:32632', projected.shape]);
});

test('formulas use other images, aligned, and mask what is not finite', async () => {
  expect(
    await values(
      file('b.tif'),
      'expression(formulas: ["b0 - before.b0", "1 / (b0 - 20)", "where(b0 > 15, b0, before.b0)"], with: [{name: "before", image: "a"}])',
    ),
  ).toEqual([[[8, null, null]], [[Math.fround(-0.1), null, Math.fround(0.1)]], [[2, 20, 30]]]);
});

test.each([
  ['FIRST', [1, 2, 20, 30]],
  ['MEAN', [1, 24, 20, 30]],
  ['MEDIAN', [1, 10, 20, 30]],
  ['MIN', [1, 2, 20, 30]],
  ['MAX', [1, 60, 20, 30]],
])('a mosaic by %s', async (method, expected) => {
  expect(await values(`mosaic(images: ["a", "b", "c"], method: ${method})`)).toEqual([[expected]]);
});

test('a mosaic of a search follows its sort, and a tile reads only the scenes that it touches', async () => {
  expect(await values('mosaic(filter: {query: "name:(a OR b)"}, sort: "id:desc")')).toEqual([
    [[1, 10, 20, 30]],
  ]);
  for (let index = 0; index < 12; index++)
    await writeTiff(join(folder, `strip${index}.tif`), [rows(10, 10, () => index)], {
      dataType: 'UINT8',
      transform: [20 + index, 0.1, 0, 1, 0, -0.1],
    });
  const template = await ask(
    server,
    `mosaic(images: ${JSON.stringify(rows(1, 12, (x) => x)[0].map((index) => `strip${index}`))})`,
    'apply(operator: "Format", parameters: {dataType: 0})',
    'tileUrl',
  );
  expect(await counting(BLOCKS, () => download(tileAt(template, 25.5, 0.5, 12).url))).toBe(1);
});

test('chips are centred, strided, paged, seeded, and skipped where empty', async () => {
  expect(
    await values(
      SCENE,
      'select(bands: ["red"])',
      'windowAt(geometry: "POINT(10.1005 49.9)", height: 1, width: 3)',
    ),
  ).toEqual([[[100, 101, 102]]]);
  const cover = (more: string) =>
    ask(
      server,
      SCENE,
      `windowCover(height: 400, width: 400, stride: 100, first: 3 ${more}) { totalCount pageInfo { endCursor hasNextPage } nodes { transform } }`,
    );
  const first = await cover('');
  expect([first.totalCount, first.pageInfo.hasNextPage]).toEqual([12, true]);
  expect((await cover(`after: "${first.pageInfo.endCursor}"`)).nodes[0].transform[0]).toBeCloseTo(10.3, 9);
  const corner = 'clip(geometry: "POLYGON((10 50, 10.2 50, 10 49.8, 10 50))")';
  expect(
    await ask(server, SCENE, corner, 'windowCover(height: 100, width: 100, skipEmpty: true)', 'totalCount'),
  ).toBe(3);
  const random = (seed: number) =>
    ask(server, SCENE, `randomWindows(count: 4, seed: ${seed}) { id shape { width } }`);
  expect(await random(1)).toEqual(await random(1));
  expect(await random(1)).not.toEqual(await random(2));
});

test.each([
  ['select(bands: ["rde"])', 'Did you mean "red"?'],
  ['select(bands: [3])', '0 to 2'],
  ['ndvi { ndwi { id } } x: select(bands: [0])', 'no band "green"'],
  ['reproject(proj: "EPSG:99999")', 'EPSG:99999'],
  ['reproject(proj: "nonsense")', 'not understood'],
  ['reproject(gsd: 0.00001)', 'ten times'],
  ['expression(formulas: ["(nir - red"])', 'at position 11: expected ")"'],
  ['expression(formulas: ["sqr(red)"])', 'Did you mean "sqrt"?'],
  ['expression(formulas: ["process.exit(1)"])', 'no function'],
  ['aoi(bbox: [0, 0, 1, 1])', 'The area [0, 0, 1, 1] misses the image, which covers [10, 49.4, 10.7, 50]'],
  ['window(x: 700, y: 0, width: 5, height: 5)', 'misses the image'],
  ['windowAt(geometry: "POINT(10.001 49.9)", height: 9, width: 9)', 'does not fit'],
  ['rgb(colormap: "viridus", bands: [0])', 'Did you mean "viridis"?'],
  ['rgb(stretch: [98, 2])', 'low value'],
  ['apply(operator: "Hilshade")', 'Did you mean "Hillshade"?'],
  ['apply(operator: "Binarize")', 'needs the parameter "threshold"'],
  ['apply(operator: "FileRead", parameters: {location: "/"})', 'no operator'],
])('%s is refused with its cause', async (field, cause) => {
  expect(await server.error(nested(SCENE, field, 'id'))).toMatchObject({
    code: 'BAD_USER_INPUT',
    message: expect.stringContaining(cause),
  });
});

test("a graph's cycle, unknown node and missing parameter are named", async () => {
  const Evaluate = graphql(`
    query EvaluateGraph($graph: JSON!) {
      graphImage(graph: $graph) {
        id
      }
    }
  `);
  const nodes = ['p', 'q'].map((id) => ({ id, operator: 'TileSize' }));
  const edges = (...pairs: string[]) =>
    pairs.map(([source, destination]) => ({ source, destination, index: 1 }));
  expect((await server.error(Evaluate, { graph: { nodes, edges: edges('pq', 'qp') } })).message).toContain(
    'cycle: p -> q -> p',
  );
  expect((await server.error(Evaluate, { graph: { nodes, edges: edges('zq') } })).message).toContain(
    'no node "z"',
  );
  expect(
    (await server.error(Evaluate, { graph: { nodes: [{ id: 'r', operator: 'GdalImageRead' }] } })).message,
  ).toBe('Node "r": GdalImageRead needs the parameter "path".');
  expect((await server.error('{ templateImage(template: "DigitalGlobeStrip") { id } }')).message).toContain(
    'needs a value for "catalogId"',
  );
});

test('a saved template lists its parameters, and fills in their defaults', async () => {
  const nodes = [
    { id: 'r', operator: 'GdalImageRead', parameters: { path: '${name}.tif' } },
    { id: 'm', operator: 'MultiplyConst', parameters: { constants: '[${by:-2}]' } },
  ];
  const { saveTemplate } = await server.query(
    graphql(`
      mutation SaveScaled($graph: JSON!) {
        saveTemplate(id: "scaled", graph: $graph) {
          parameters {
            name
            required
            default
          }
        }
      }
    `),
    { graph: { nodes, edges: [{ source: 'r', destination: 'm', index: 1 }] } },
  );
  expect(saveTemplate.parameters).toEqual([
    { name: 'name', required: true, default: null },
    { name: 'by', required: false, default: '2' },
  ]);
  expect(await values('templateImage(template: "scaled", parameters: {name: "c"})')).toEqual([[[120]]]);
  expect(await values('templateImage(template: "scaled", parameters: {name: "c", by: 0.5})')).toEqual([
    [[30]],
  ]);
  expect(await values('templateImage(template: "scaled", node: "r", parameters: {name: "c"})')).toEqual([
    [[60]],
  ]);
});
