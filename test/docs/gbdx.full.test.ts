import sharp from 'sharp';
import { expect, test } from 'vitest';
import { writeSample } from '../../src/sample/index.js';
import { ask, download, image } from '../raster/images.js';
import { mockSource } from '../raster/mockSource.js';
import { readPage } from '../support/docs.js';
import { scratch, shared } from '../support/files.js';
import { serve } from '../support/server.js';

const SAMPLE = 'SYNTHETIC-SPRING';

test('every query in the table of gbdxtools calls runs, and its images can be downloaded', async () => {
  const tile = await sharp({ create: { width: 256, height: 256, channels: 3, background: '#406080' } })
    .png()
    .toBuffer();
  const basemap = await mockSource();
  basemap.intercept = (_request, response) => response.end(tile);
  const server = await serve({
    paths: [...(await writeSample(scratch())).paths, shared('data/imagery')],
    flags: ['--basemap', `plain=${basemap.url}/{z}/{x}/{y}.png`, '--plugin', 'examples/plugin/filters.js'],
  });
  const body = await download(await ask(server, image(SAMPLE), 'ndvi', 'url(format: NPY)'));
  const values: Record<string, unknown> = {
    id: SAMPLE,
    part: '14JUN20181517-M2AS-053792616010_01_P001',
    scene: 'LC80160372017225LGN00',
    sentinel2: 'S2A_MSIL2A_20200219T112111_N0214_R037_T29RKH_20200219T123947',
    sentinel1: 'S1A_IW_GRDH_1SDV_20180716T004042_20180716T004107_022812_02792A_FD5B',
    bbox: [6.5, 0.2, 6.6, 0.3],
    path: 'spacenet-atlanta-pan.tif',
    upload: (await (await fetch(`${server.url}/uploads?name=ndvi.npy`, { method: 'POST', body })).json())
      .path,
  };

  const queries = [...readPage('docs/gbdx.md').matchAll(/\| `((?:mutation )?\{ .*\})` +\|$/gm)].map(
    ([, query]) => query,
  );
  expect(queries.length).toBeGreaterThan(30);
  for (const query of queries) {
    const data = await server.query(query.replace(/\$(\w+)/g, (_, name) => JSON.stringify(values[name])));
    const url = /http:[^"]+/.exec(JSON.stringify(data))?.[0];
    if (url) expect((await download(url)).length, query).toBeGreaterThan(100);
  }
});
