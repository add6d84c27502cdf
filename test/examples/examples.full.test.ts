import { beforeAll, expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { readPage } from '../support/docs.js';
import { launch } from '../support/process.js';
import { run } from '../support/python.js';
import { client, serve, type Server } from '../support/server.js';

let server: Server;
beforeAll(async () => {
  server = await serve({ paths: [] });
});

test('a gateway composes Swath with a second subgraph, and queries cross in both directions', async () => {
  const example = launch('npm', ['run', 'example:federation'], { env: { PORT: '0' } });
  const gateway = client((await example.prints(/gateway is at (\S+)\/graphql/))[0]);
  await gateway.query(
    'mutation { planVisit(item: "sample-parcel-001", image: "SYNTHETIC-SPRING", note: "Look") { note } }',
  );

  const [, documented] = /```graphql gateway\n([^]*?)```/.exec(readPage('docs/federation.md'))!;
  const [visit] = (await gateway.query(documented)).visits.nodes;
  expect(visit.item).toEqual({ itemType: ['Parcel'], visits: [{ note: 'Look' }] });
  expect((await fetch(visit.image.ndvi.tileUrl.replace(/\{.\}/g, '0'))).headers.get('content-type')).toBe(
    'image/png',
  );

  const { vectorItems, visits } = await gateway.query(`{
    vectorItems(first: 2, sort: "id") { nodes { visits { note } } pageInfo { hasNextPage } }
    visits { pageInfo { hasNextPage } }
  }`);
  expect(vectorItems).toEqual({
    nodes: [{ visits: [{ note: 'Look' }] }, { visits: [] }],
    pageInfo: { hasNextPage: true },
  });
  expect(visits.pageInfo.hasNextPage).toBe(false);
  expect(await example.stop()).toBe(0);
});

test('the typed client compiles, and from its own origin shows the NDVI of a scene', async () => {
  const [url] = await launch('npm', ['run', 'example:client'], { env: { PORT: '0' } }).prints(
    /page is at (\S+)/,
  );
  const page = await openPage(`${url}?server=${server.url}`);
  const { image } = await server.query(
    '{ image(id: "SYNTHETIC-SPRING") { ndvi { statistics(maxSize: 512) { mean } } } }',
  );
  expect(await page.locator('figcaption').innerText()).toBe(
    `SYNTHETIC-SPRING: mean NDVI ${image.ndvi.statistics[0].mean.toFixed(3)}`,
  );
  expect(await page.locator('img').evaluate((img: any) => img.decode().then(() => img.naturalWidth))).toBe(
    320,
  );
});

test('rasterio reads from a lazy image the values that the API reports', async () => {
  const { window, meanNdvi } = JSON.parse(
    await run('/usr/bin/python3', 'examples/python/read_image.py', server.url),
  );
  const { image } = await server.query(
    `query ($x: Int!, $y: Int!, $width: Int!, $height: Int!) {
      image(id: "SYNTHETIC-SPRING") { ndvi { window(x: $x, y: $y, width: $width, height: $height) { statistics { mean } } } }
    }`,
    window,
  );
  expect(meanNdvi).toBeCloseTo(image.ndvi.window.statistics[0].mean, 6);
});
