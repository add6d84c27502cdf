import { once } from 'node:events';
import { copyFileSync, createReadStream, mkdirSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { download, downloadAll } from './client.js';
import { exportCog } from './jobs.js';
import { SIDE, synthetic, tileRows, tileUrl } from './scenes.js';

/** A tenth of the large scene's pixels. */
const SMALL_SIDE = 2592;
const NO_TILE_CACHE = ['--limit', 'tileCacheBytes=0'];
const RGB = (path) =>
  `{ fileImage(path: "${path}") { rgb(bands: [2, 1, 0], range: [200, 1000]) { tileUrl } } }`;
const WARPED = '{ fileImage(path: "scene.tif") { reproject(proj: "EPSG:3857") { id } } }';

const templateOf = async (server, path = 'scene.tif') =>
  (await server.query(RGB(path))).fileImage.rgb.tileUrl;
const ms = (value) => `${Number(value.toPrecision(value < 100 ? 2 : 3)).toLocaleString('en-US')} ms`;

async function catalogs(bench) {
  const seed = join(bench.scratch(), 'seed.tif');
  await bench.run(
    'gdal_create',
    '-outsize',
    16,
    16,
    '-a_srs',
    'EPSG:32613',
    '-a_ullr',
    480000,
    4450000,
    481000,
    4449000,
    seed,
  );
  const pages = [];
  for (const count of [1000, 10_000]) {
    const [folder, data] = [bench.scratch(), bench.scratch()];
    for (let index = 0; index < count; index++) {
      if (index % 100 === 0) mkdirSync(join(folder, String(index / 100)));
      copyFileSync(seed, join(folder, String(Math.floor(index / 100)), `scene${index}.tif`));
    }
    await (await bench.serve({ paths: [folder], data })).stop();
    let server;
    const ready = await bench.medianOf(
      3,
      async () => (
        await server?.stop(),
        bench.time(async () => (server = await bench.serve({ paths: [folder], data })))
      ),
    );
    const opened = await server.metric('swath_headers_parsed_total');
    pages.push(
      await bench.medianOf(31, () =>
        bench.time(() => server.query('{ catalog(first: 100) { nodes { id footprint properties } } }')),
      ),
    );
    await server.stop();
    if (count === 1000) continue;
    bench.measure({
      work: 'Ready after a start on 10,000 catalogued scenes',
      result: ms(ready),
      target: 'under 2 s',
      met: ready < 2000,
    });
    bench.measure({
      work: 'Scenes opened by that rescan',
      result: String(opened),
      target: 'none',
      met: opened === 0,
    });
  }
  bench.measure({
    work: 'A catalog page of 100, among 1,000 and 10,000',
    result: pages.map(ms).join(', '),
    target: 'about the same',
    met: pages[1] < 1.5 * pages[0],
  });
}

async function growth(bench) {
  const figures = [];
  for (const side of [SMALL_SIDE, SIDE]) {
    const server = await bench.serve({
      paths: [dirname(await synthetic(bench, 'scene', side))],
      flags: NO_TILE_CACHE,
    });
    const template = await templateOf(server);
    const urls = tileRows(SMALL_SIDE)
      .flat()
      .map((tile) => tileUrl(template, tile));
    await downloadAll(urls);
    const tile = await bench.medianOf(urls.length, (run) => bench.time(() => download(urls[run])));
    const { id } = (await server.query(WARPED)).fileImage.reproject;
    const exported = await bench.medianOf(3, () => bench.time(() => exportCog(server, id)));
    figures.push({ tile, exported, memory: server.peakMemory() });
    await server.stop();
  }
  const [small, large] = figures;
  bench.measure({
    work: 'A tile, at 7 and 67 million pixels',
    result: `${ms(small.tile)}, ${ms(large.tile)}`,
    target: 'about the same',
    met: large.tile < 1.5 * small.tile,
  });
  const result = `${ms(small.exported)} in ${small.memory} MB, ${ms(large.exported)} in ${large.memory} MB`;
  bench.measure({
    work: 'An export, at 7 and 67 million pixels',
    result,
    target: 'linear, under 1 GB',
    met: large.exported < 12.5 * small.exported && large.memory < 1024,
  });
}

async function underLoad(bench, scene) {
  const server = await bench.serve({ paths: [dirname(scene)], flags: NO_TILE_CACHE });
  const [template, { id }] = [await templateOf(server), (await server.query(WARPED)).fileImage.reproject];
  const urls = tileRows()
    .flat()
    .map((tile) => tileUrl(template, tile));
  const metadata = () =>
    server.query('{ image(id: "scene") { shape { bands height width } proj bounds record { footprint } } }');
  await Promise.all([downloadAll(urls.slice(0, 100)), bench.medianOf(50, metadata)]);
  let busy = true;
  const load = Promise.all([
    downloadAll([...urls, ...urls, ...urls]).finally(() => (busy = false)),
    exportCog(server, id),
  ]);
  const times = [];
  while (busy && times.length < 5000) {
    times.push(await bench.time(metadata));
    await sleep(10);
  }
  await load;
  const p99 = times.sort((a, b) => a - b)[Math.floor(0.99 * times.length)];
  bench.measure({
    work: 'A metadata query beside tiles and an export, 99th percentile',
    result: `${ms(p99)} of ${times.length} queries`,
    target: 'under 50 ms',
    met: p99 < 50,
  });
  await server.stop();
}

/** Requests that overlap in time are one round trip. Each is held long enough for all of its kind to arrive. */
async function roundTrips(bench, scene) {
  const { size } = statSync(scene);
  let [open, trips] = [0, 0];
  const source = createServer(async (request, response) => {
    if (open++ === 0) trips++;
    await sleep(100);
    open--;
    const [start, end] = /(\d+)-(\d+)/.exec(request.headers.range).slice(1).map(Number);
    createReadStream(scene, { start, end }).pipe(
      response.writeHead(206, { 'content-range': `bytes ${start}-${end}/${size}` }),
    );
  }).listen(0, '127.0.0.1');
  await once(source, 'listening');
  bench.after(() => source.close().closeAllConnections());
  const [origin, data] = [`http://127.0.0.1:${source.address().port}`, bench.scratch()];
  const first = await bench.serve({ data, flags: ['--allow-source', origin] });
  const template = await templateOf(first, `${origin}/scene.tif`);
  await first.stop();
  const cold = await bench.serve({ data, flags: ['--allow-source', origin] });
  trips = 0;
  await download(tileUrl(template.replace(first.url, cold.url), tileRows()[10][10]));
  bench.measure({
    work: 'Round trips for a tile of a remote COG, just after a start',
    result: String(trips),
    target: 'at most 3',
    met: trips <= 3,
  });
  await cold.stop();
}

async function streaming(bench, scene) {
  const server = await bench.serve({ paths: [dirname(scene)] });
  const { fileImage } = await server.query(
    '{ fileImage(path: "scene.tif") { expression(formulas: ["b0", "b1", "b2", "b3", "b3 / b2", "b3 - b2"]) { url } } }',
  );
  let bytes = 0;
  const took = await bench.time(() => download(fileImage.expression.url, (chunk) => (bytes += chunk.length)));
  const memory = server.peakMemory();
  bench.measure({
    work: `Streaming a virtual GeoTIFF of ${(bytes / 1e9).toFixed(1)} GB`,
    result: `${memory} MB, ${ms(took)}`,
    target: 'under 700 MB',
    met: bytes > 2e9 && memory < 700,
  });
  await server.stop();
}

export default async function serving(bench) {
  const scene = await synthetic(bench, 'scene');
  for (const measure of [streaming, roundTrips, underLoad, growth, catalogs]) await measure(bench, scene);
}
