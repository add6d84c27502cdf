import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import sharp from 'sharp';
import { encodePng } from '../dist/raster/render/png.js';
import { download, downloadAll } from './client.js';
import { decompressing, onAllCores } from './floor.js';
import { startMapServer } from './mapserver.js';
import { synthetic, tileRows, tileUrl } from './scenes.js';

const RUNS = 5;
/** The source pixels under one tile. */
const TILE_PIXELS = (256 * 0.456) ** 2 / 0.25;
const LOOKS = {
  rgb: {
    work: 'PNG tiles, reprojected and stretched',
    range: [200, 1000],
    fields: 'rgb(bands: [2, 1, 0], range: [200, 1000]) { tileUrl }',
  },
  ndvi: {
    work: 'NDVI tiles with a colormap',
    range: [-0.2, 0.8],
    fields:
      'expression(formulas: ["(b3 - b2) / (b3 + b2)"]) { rgb(range: [-0.2, 0.8], colormap: "RdYlGn") { tileUrl } }',
  },
};

const pixelsOf = (png) => sharp(png).ensureAlpha().raw().toBuffer();

async function assertAgree(ours, theirs, peer) {
  const [a, b] = [await pixelsOf(ours), await pixelsOf(theirs)];
  const difference = a.reduce((sum, value, index) => sum + Math.abs(value - b[index]), 0) / a.length;
  assert(difference < 1, `${peer}'s tile differs from ours by ${difference} levels on average`);
}

export default async function tiles(bench) {
  const scene = await synthetic(bench, 'scene');
  // A slab to warm up on, and one for each run: no tile is asked for twice, and each run must decode its own blocks.
  const rows = tileRows();
  const height = Math.floor(rows.length / (RUNS + 1));
  const slabs = Array.from({ length: RUNS + 1 }, (_, slab) =>
    rows.slice(slab * height, (slab + 1) * height).flat(),
  );
  const inflating = ((await decompressing(scene)).perMillion * TILE_PIXELS) / 1e6;

  async function rateOf(urlOf) {
    await downloadAll(slabs[0].map(urlOf));
    return bench.medianOf(
      RUNS,
      async (run) =>
        (1000 * slabs[run + 1].length) / (await bench.time(() => downloadAll(slabs[run + 1].map(urlOf)))),
    );
  }

  for (const [look, { work, range, fields }] of Object.entries(LOOKS)) {
    const server = await bench.serve({ paths: [dirname(scene)], flags: ['--limit', 'tileCacheBytes=0'] });
    const template = /http[^"]+/.exec(
      JSON.stringify(await server.query(`{ fileImage(path: "scene.tif") { ${fields} } }`)),
    )[0];
    const first = await download(tileUrl(template, slabs[0][0]));
    const job = join(bench.scratch(), 'job.json');
    writeFileSync(job, JSON.stringify({ range, slabs }));
    const rasterio = await bench.python('bench/peers/tiles.py', scene, look, job);
    const theirFirst = Buffer.from(rasterio.first, 'base64');
    await assertAgree(first, theirFirst, 'rasterio');

    const ours = await rateOf((tile) => tileUrl(template, tile));
    const rgba = await pixelsOf(first);
    const floor = 1000 / (inflating + (await onAllCores(() => encodePng(rgba, { width: 256, height: 256 }))));
    const row = { work, ours, floor, unit: 'tiles/s', memory: server.peakMemory() };
    await server.stop();
    bench.compare({ ...row, peer: 'rasterio', theirs: bench.median(rasterio.rates), times: 2 });
    const size = first.length / theirFirst.length;
    bench.measure({
      work: `${work}: size`,
      result: `${size.toFixed(2)} of GDAL's PNG`,
      target: 'within 1.25',
      met: size <= 1.25,
    });

    if (look !== 'rgb') continue;
    const mapServer = await startMapServer(bench, scene, range);
    await assertAgree(first, await download(mapServer(slabs[0][0])), 'MapServer');
    bench.compare({ ...row, peer: 'MapServer', theirs: await rateOf(mapServer), times: 1.5 });
  }
}
