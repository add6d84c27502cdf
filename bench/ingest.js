import assert from 'node:assert/strict';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startPostgres } from '../scripts/stack/postgres.js';
import { runJob } from './jobs.js';

const MILLION = 1_000_000;
const RUNS = 3;

async function parcels(bench, count) {
  const folder = join(bench.folder, `parcels-${count}`);
  if (!existsSync(folder)) {
    const partial = join(bench.scratch(), 'parcels');
    mkdirSync(partial);
    await bench.python('bench/parcels.py', join(partial, 'parcels.shp'), count);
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
  const [memory, cpu] = [server.peakMemory(), server.cpuSeconds()];
  const { aggregations } = await server.query(
    '{ aggregations(aggs: "stats:attributes.area,cardinality:attributes.address_raw,geo_bounds") { stats { count sum } value bounds } }',
  );
  await server.stop();
  rmSync(server.data, { recursive: true });
  const [{ stats }, { value }, { bounds }] = aggregations;
  return { seconds: ms / 1000, memory, cpu, figures: [stats.count, stats.sum, value, ...bounds] };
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

export default async function (bench) {
  const [small, large] = [await parcels(bench, MILLION / 10), await parcels(bench, MILLION)];
  const cluster = mkdtempSync(join(tmpdir(), 'swath-bench-'));
  bench.after(() => rmSync(cluster, { recursive: true, force: true }));
  const postgres = await startPostgres(cluster, {
    shared_buffers: '1GB',
    maintenance_work_mem: '512MB',
    max_wal_size: '8GB',
  });
  bench.after(() => postgres.stop());

  const [ours, theirs] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    theirs.push(await withPostgis(bench, large, postgres.url));
    ours.push(await withSwath(bench, large));
    ours[run].figures.forEach((figure, i) =>
      assert(Math.abs(figure / theirs[run].figures[i] - 1) < 1e-9, `figure ${i}`),
    );
  }
  const median = (runs, name) => bench.median(runs.map((run) => run[name]));
  bench.compare({
    work: 'Ingest a shapefile of a million polygons',
    peer: 'ogr2ogr into PostGIS, with COPY',
    ours: median(ours, 'seconds'),
    theirs: median(theirs, 'seconds'),
    unit: 's',
    times: 2,
    memory: median(ours, 'memory'),
  });

  const tenth = await withSwath(bench, small);
  const growth = median(ours, 'seconds') / tenth.seconds;
  bench.measure({
    work: 'Ingest of ten times the polygons, from 100,000',
    result: `${growth.toFixed(1)}x the time; ${tenth.memory} MB, then ${median(ours, 'memory')} MB`,
    target: 'linear, and under 1 GB',
    met: growth < 12 && median(ours, 'memory') < 1000,
  });
}
