import assert from 'node:assert/strict';
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { deflate } from '../dist/raster/codecs/deflate.js';
import { download } from './client.js';
import { decompressing, onAllCores } from './floor.js';
import { exportCog } from './jobs.js';
import { SIDE, synthetic } from './scenes.js';

const RUNS = 3;
const COG = [
  '-of',
  'COG',
  ...['COMPRESS=DEFLATE', 'PREDICTOR=YES', 'NUM_THREADS=ALL_CPUS', 'OVERVIEW_RESAMPLING=AVERAGE'].flatMap(
    (option) => ['-co', option],
  ),
];
const MILLIONS = SIDE ** 2 / 1e6;

/** `fields(server)` lead to the image's id, and `command` writes the file that it is given. */
async function race(bench, { work, peer, folder, fields, command, agrees, reading }) {
  const server = await bench.serve({ paths: [folder] });
  const id = /"id":"(\w+)"/.exec(JSON.stringify(await server.query(`{ ${await fields(server)} }`)))[1];
  const [ourFile, theirFile] = ['ours.tif', 'theirs.tif'].map((name) => join(bench.scratch(), name));
  const theirRun = () => (
    rmSync(theirFile, { force: true }),
    bench.time(() => bench.run(...command(theirFile)))
  );

  writeFileSync(ourFile, await download(await exportCog(server, id)));
  const times = [await theirRun()];
  const comparison = await bench.python('bench/peers/agree.py', ourFile, theirFile);
  assert(
    comparison.sameGrid && agrees(comparison),
    `${peer} gives another image: ${JSON.stringify(comparison)}`,
  );
  while (times.length < RUNS) times.push(await theirRun());
  const ours = await bench.medianOf(RUNS, () => bench.time(() => exportCog(server, id)));

  // Overviews add a third to what is compressed.
  const { block, pixels } = await decompressing(ourFile);
  const floor = reading + (((await onAllCores(() => deflate(block))) * 1e6) / pixels) * MILLIONS * (4 / 3);
  bench.compare({
    work,
    peer,
    ours: ours / 1000,
    theirs: bench.median(times) / 1000,
    floor: floor / 1000,
    unit: 's',
    times: 1.2,
    memory: server.peakMemory(),
  });
  // Where the methods differ so do the pixels, so GDAL is given ours to compress.
  await bench.run('gdal_translate', ...COG, ourFile, theirFile);
  const size = statSync(ourFile).size / statSync(theirFile).size;
  bench.measure({
    work: `${work}: size`,
    result: `${size.toFixed(2)} of GDAL's COG of the same pixels`,
    target: 'within 1.25',
    met: size <= 1.25,
  });
  await server.stop();
}

/** Each band's reflectance is scaled to the size of its counts, so that both files hold as many bits. */
async function sharpened(server) {
  const { counts, reflectance } = await server.query(`{
    counts: fileImage(path: "ms.tif") { statistics { mean } }
    reflectance: image(id: "synthetic") { statistics { mean } } }`);
  const scales = counts.statistics.map(({ mean }, band) => mean / reflectance.statistics[band].mean);
  return `image(id: "synthetic", pansharpen: true) {
    apply(operator: "MultiplyConst", parameters: {constants: [${scales}]}) { apply(operator: "Format", parameters: {dataType: 1}) { id } } }`;
}

export default async function exports(bench) {
  const scene = await synthetic(bench, 'scene');
  await race(bench, {
    work: 'Reproject to a COG',
    peer: 'gdalwarp',
    folder: dirname(scene),
    fields: () => 'fileImage(path: "scene.tif") { reproject(proj: "EPSG:3857") { id } }',
    command: (out) => [
      'gdalwarp',
      '-multi',
      '-wo',
      'NUM_THREADS=ALL_CPUS',
      '-wm',
      1024,
      '-r',
      'bilinear',
      '-t_srs',
      'EPSG:3857',
      ...COG,
      scene,
      out,
    ],
    agrees: ({ meanDifference }) => meanDifference < 1,
    reading: (await decompressing(scene)).perMillion * MILLIONS,
  });

  // The methods differ, and GDAL does not calibrate, so the two can only correlate.
  const delivery = await synthetic(bench, 'delivery');
  const [pan, ms] = ['pan.tif', 'ms.tif'].map((name) => join(delivery, name));
  await race(bench, {
    work: 'Calibrate, pansharpen and export',
    peer: 'gdal_pansharpen',
    folder: delivery,
    fields: sharpened,
    command: (out) => [
      '/usr/bin/python3',
      '/usr/bin/gdal_pansharpen.py',
      '-q',
      '-threads',
      'ALL_CPUS',
      ...COG,
      pan,
      ms,
      out,
    ],
    agrees: ({ correlation }) => correlation > 0.98,
    reading: ((await decompressing(pan)).perMillion + (await decompressing(ms)).perMillion / 16) * MILLIONS,
  });
}
