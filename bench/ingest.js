import assert from 'node:assert/strict';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { decoding } from './floor.js';
import { runJob } from './jobs.js';
import { postgresWith } from './postgres.js';

const MILLION = 1_000_000;
const RUNS = 3;

async function parcels(bench, count, order) {
  const folder = join(bench.folder, `parcels-${count}-${order}`);
  if (!existsSync(folder)) {
    const partial = join(bench.scratch(), 'parcels');
    mkdirSync(partial);
    await bench.python('bench/parcels.py', join(partial, 'parcels.shp'), count, order);
    renameSync(partial, folder);
  }
  return folder;
}

/** A new server each time, since a second ingest of a file replaces items where the first adds them. */
async function withSwath(bench, folder) {
  const server = await bench.serve({ paths: [folder] });
  const ms = await bench.time(() =>
    runJob(server, 'mutation { job: ingestVectors(path: "parcels.shp") { id } }'),
  );
  const memory = server.peakMemory();
  const { aggregations } = await server.query(
    '{ aggregations(aggs: "stats:attributes.area,cardinality:attributes.address_raw,geo_bounds") { stats { count sum } value bounds } }',
  );
  await server.stop();
  rmSync(server.data, { recursive: true });
  const [{ stats }, { value }, { bounds }] = aggregations;
  return { seconds: ms / 1000, memory, figures: [stats.count, stats.sum, value, ...bounds] };
}

/** ogr2ogr as it comes, which builds the primary key and the spatial index, into a PostgreSQL tuned for loading. */
async function withPostgis(bench, folder, url) {
  const psql = (statement) => bench.run('psql', url, '-Atqc', statement);
  await psql('CREATE EXTENSION IF NOT EXISTS postgis; DROP TABLE IF EXISTS parcels; CHECKPOINT');
  const flags = ['--config', 'PG_USE_COPY', 'YES', '-gt', 'unlimited'];
  const ms = await bench.time(() =>
    bench.run(
      'ogr2ogr',
      ...flags,
      '-f',
      'PostgreSQL',
      `PG:${url.replace('postgres:', 'postgresql:')}`,
      join(folder, 'parcels.shp'),
    ),
  );
  const row = await psql(`SELECT count, sum, addresses, ST_XMin(box), ST_YMin(box), ST_XMax(box), ST_YMax(box)
    FROM (SELECT count(*), sum(area), count(DISTINCT address) addresses, ST_Extent(wkb_geometry) box FROM parcels) totals`);
  return { seconds: ms / 1000, figures: row.split('|').map(Number) };
}

/** Gives Swath's median seconds and memory. */
async function compare(bench, work, folder, url) {
  const [ours, theirs] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    theirs.push(await withPostgis(bench, folder, url));
    ours.push(await withSwath(bench, folder));
    ours[run].figures.forEach((figure, i) =>
      assert(Math.abs(figure / theirs[run].figures[i] - 1) < 1e-9, `figure ${i}`),
    );
  }
  const median = (runs, name) => bench.median(runs.map((run) => run[name]));
  const [seconds, memory] = [median(ours, 'seconds'), median(ours, 'memory')];
  bench.compare({
    work,
    peer: 'ogr2ogr into PostGIS',
    ours: seconds,
    theirs: median(theirs, 'seconds'),
    unit: 's',
    times: 2,
    floor: (await decoding(folder)) / 1000,
    memory,
  });
  return { seconds, memory };
}

export default async function (bench) {
  const url = await postgresWith(bench, { max_wal_size: '8GB' });
  const [ordered, shuffled] = [
    await parcels(bench, MILLION, 'ordered'),
    await parcels(bench, MILLION, 'shuffled'),
  ];
  const whole = await compare(bench, 'Ingest a shapefile of a million polygons', ordered, url);
  await compare(bench, 'The same, with the polygons in no order of place', shuffled, url);

  const tenth = await withSwath(bench, await parcels(bench, MILLION / 10, 'ordered'));
  const growth = whole.seconds / tenth.seconds;
  bench.measure({
    work: 'Ingest of ten times the polygons, from 100,000',
    result: `${growth.toFixed(1)}x the time; ${tenth.memory} MB, then ${whole.memory} MB`,
    target: 'linear, and under 1 GB',
    met: growth < 12 && whole.memory < 1000,
  });

  const { memory } = await withSwath(bench, await parcels(bench, 2.2 * MILLION, 'shuffled'));
  bench.measure({
    work: 'Peak memory, ingesting 2.2 million polygons (500 MB) in no order',
    result: `${memory} MB`,
    target: 'under 1 GB',
    met: memory < 1000,
  });
}
