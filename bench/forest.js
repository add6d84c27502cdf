import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { seededRandom } from '../dist/base/random.js';
import { WGS84 } from '../dist/geo/crs.js';
import { matrixOf } from '../dist/learn/features/extract.js';
import { ForestPool } from '../dist/learn/forest/pool.js';
import { blockTiff } from '../dist/raster/export/blockTiff.js';
import { download } from './client.js';
import { runJob } from './jobs.js';

const [ROWS, CLASSES, RUNS] = [10_000, 4, 3];
/** Plots of PLOT x PLOT pixels, ACROSS to a row, in pixels of a ten-thousandth of a degree. */
const [PLOT, ACROSS, PIXEL] = [4, 400, 1e-4];
const BANDS = ['blue', 'green', 'red', 'nir'];
const TRAIN = `mutation ($index: String!, $seed: Int) {
  job: trainClassifier(image: "plots", items: { index: $index }, seed: $seed) { id } }`;

/** Each class is brighter in a band of its own, by less than plots differ, so the trees grow deep. */
async function writeScene(folder, count) {
  const random = seededRandom(1);
  const [width, height] = [ACROSS * PLOT, (count / ACROSS) * PLOT];
  const bands = BANDS.map((_, band) => {
    const tones = Array.from(
      { length: count },
      (_, plot) => 400 * (random() + random()) + (plot % CLASSES === band ? 300 : 0),
    );
    const plotAt = (i) => Math.floor(i / width / PLOT) * ACROSS + Math.floor((i % width) / PLOT);
    return new Uint16Array(width * height).map((_, i) => 500 + tones[plotAt(i)] + 200 * random());
  });
  const grid = { width, height, crs: WGS84, transform: [10, PIXEL, 0, 45, 0, -PIXEL] };
  const description = { grid, bands: BANDS.map((name) => ({ name })), dataType: 'UINT16' };
  writeFileSync(
    join(folder, 'plots.tif'),
    await blockTiff(description, { width, height, bands, masks: bands.map(() => null) }),
  );
}

function writePlots(file, count) {
  const lines = Array.from({ length: count }, (_, plot) => {
    const corner = (dx, dy) => [
      10 + ((plot % ACROSS) + dx) * PLOT * PIXEL,
      45 - (Math.floor(plot / ACROSS) + dy) * PLOT * PIXEL,
    ];
    const coordinates = [[corner(0, 0), corner(0, 1), corner(1, 1), corner(1, 0), corner(0, 0)]];
    return JSON.stringify({
      type: 'Feature',
      geometry: { type: 'Polygon', coordinates },
      properties: { class_name: `c${plot % CLASSES}` },
    });
  });
  writeFileSync(file, lines.join('\n'));
}

/** The forest alone, as scikit-learn is timed: the API has no way to be handed features. */
async function forestSeconds(bench, rows) {
  const pool = new ForestPool(availableParallelism());
  bench.after(() => pool.close());
  const matrix = matrixOf(
    rows.map((row) => Float32Array.from(row.features)),
    rows[0].features.length,
  );
  const labels = Uint16Array.from(rows, (row) => Number(row.label.slice(1)));
  const train = (seed) =>
    pool.train(
      { matrix, labels, classes: CLASSES, trees: 100, seed },
      new AbortController().signal,
      () => {},
    );
  await train(0);
  return (await bench.medianOf(RUNS, (seed) => bench.time(() => train(seed)))) / 1000;
}

export default async function (bench) {
  const folder = bench.scratch();
  await writeScene(folder, 10 * ROWS);
  const server = await bench.serve({ paths: [folder] });
  async function ingest(index, count) {
    writePlots(join(folder, `${index}.geojsonl`), count);
    await runJob(server, `mutation { job: ingestVectors(path: "${index}.geojsonl") { id } }`);
  }
  await ingest('small', ROWS);

  const { result, files } = await runJob(server, TRAIN, { index: 'small', seed: 0 });
  const { outOfBagAccuracy, used } = result;
  const lines = String(await download(files[0].url));
  const features = join(bench.scratch(), 'features.jsonl');
  writeFileSync(features, lines);
  const peer = await bench.python('bench/forest.py', features, RUNS);
  assert.equal(used, ROWS);
  assert(Math.abs(outOfBagAccuracy - peer.accuracy) < 0.02, `${outOfBagAccuracy} against ${peer.accuracy}`);

  const seconds = async (index, seed) =>
    (await bench.time(() => runJob(server, TRAIN, { index, seed }))) / 1000;
  const whole = await bench.medianOf(RUNS, (seed) => seconds('small', seed));
  const memory = server.peakMemory();
  const against = {
    peer: 'scikit-learn on all cores',
    theirs: bench.median(peer.seconds),
    unit: 's',
    times: 1,
  };
  const rows = lines
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  bench.compare({
    work: 'Train 100 trees on 10,000 rows of 42 features',
    ours: await forestSeconds(bench, rows),
    ...against,
  });
  bench.compare({
    work: 'The same as a job, which also reads the polygons and their pixels',
    ours: whole,
    memory,
    ...against,
  });

  await ingest('large', 10 * ROWS);
  const growth = (await bench.medianOf(RUNS, (seed) => seconds('large', seed))) / whole;
  bench.measure({
    work: 'The training job on ten times the polygons',
    result: `${growth.toFixed(1)}x the time; ${memory} MB, then ${server.peakMemory()} MB`,
    target: 'n log n, which is 12.5x',
    met: growth <= 12.5,
  });
}
