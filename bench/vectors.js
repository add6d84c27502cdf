import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { answering } from './floor.js';
import { postgresWith } from './postgres.js';
import { AGGREGATIONS, flattenBuckets, NESTED, PAGES } from './vectorsCases.js';
import { loadPostgis, loadSwath } from './vectorsData.js';

const MILLION = 1_000_000;
/** V8 has compiled a request's code after some hundreds of them. */
const WARM_UP = 400;
const [PAGE_RUNS, PAGES_A_TURN, AGGREGATION_RUNS] = [200, 20, 11];

/** Starts Swath on `count` items, and waits for it to finish indexing their words. */
async function swathWith(bench, count) {
  const data = bench.scratch();
  await loadSwath(data, count);
  const server = await bench.serve({ data });
  for (let [used, tries] = [-1, 0]; server.cpuSeconds() - used > 0.1 && tries < 120; tries++) {
    used = server.cpuSeconds();
    await sleep(1000);
  }
  return server;
}

async function postgisWith(bench, count) {
  const settings = { work_mem: '256MB', random_page_cost: 1.1, jit: 'off', fsync: 'off', timezone: 'UTC' };
  const client = new pg.Client(await postgresWith(bench, settings));
  await client.connect();
  bench.after(() => client.end());
  await loadPostgis(client, count);
  return client;
}

/** The median time of each of `asks`. They take turns, since a shared machine's speed drifts by more than they differ. */
async function inTurns(bench, asks, runs, runsATurn = 1) {
  const times = asks.map(() => []);
  for (let first = 0; first < runs; first += runsATurn) {
    for (const [index, ask] of asks.entries()) {
      for (let run = first; run < first + runsATurn; run++)
        times[index].push(await bench.time(() => ask(run)));
    }
  }
  return times.map(bench.median);
}

/** Every run asks for another page, so that no cache of results could answer. */
async function pageTimes(bench, asks) {
  for (const ask of asks) for (let run = 0; run < WARM_UP; run++) await ask(PAGE_RUNS + run);
  return inTurns(bench, asks, PAGE_RUNS, PAGES_A_TURN);
}

export default async function (bench) {
  const postgis = await postgisWith(bench, MILLION);
  const [large, small] = [await swathWith(bench, MILLION), await swathWith(bench, MILLION / 10)];

  for (const { work, query, variables, statement, values, nodes } of PAGES) {
    const pageOf = (server, count) => async (run) => nodes(await server.query(query, variables(run, count)));
    const ours = pageOf(large, MILLION);
    const theirs = async (run) => (await postgis.query(statement, values(run, MILLION))).rows;
    for (let run = 0; run < 5; run++) {
      assert.equal((await ours(run)).length, 100);
      assert.deepEqual(await ours(run), await theirs(run));
    }
    const [ms, peer, tenth] = await pageTimes(bench, [ours, theirs, pageOf(small, MILLION / 10)]);
    bench.compare({
      work: `A page of 100 ${work}, among a million`,
      peer: 'PostGIS',
      ours: ms,
      theirs: peer,
      unit: 'ms',
      within: 10,
      floor: await answering(bench, [await large.query(query, variables(0, MILLION))]),
      memory: large.peakMemory(),
    });
    bench.measure({
      work: `A page of 100 ${work}, at ten times the items`,
      result: `${tenth.toFixed(1)} ms among 100,000, ${ms.toFixed(1)} ms among a million`,
      target: 'under 1.5x the time',
      met: ms < 1.5 * tenth,
    });
  }

  for (const { aggs, statement } of AGGREGATIONS) {
    const ours = async () => flattenBuckets((await large.query(NESTED, { aggs })).aggregations);
    const theirs = async () => (await postgis.query({ text: statement, rowMode: 'array' })).rows;
    const rounded = (rows) =>
      rows.map((row) => row.map((cell) => (isNaN(cell) ? cell : (+cell).toFixed(6))).join()).sort();
    assert.deepEqual(rounded(await ours()), rounded(await theirs()));
    const [ms, peer] = await inTurns(bench, [ours, theirs], AGGREGATION_RUNS);
    bench.compare({
      work: `\`${aggs}\` over a million items`,
      peer: 'PostGIS',
      ours: ms,
      theirs: peer,
      unit: 'ms',
      times: 5,
      floor: await answering(bench, [await large.query(NESTED, { aggs })]),
      memory: large.peakMemory(),
    });
  }

  const memory = large.peakMemory();
  bench.measure({
    work: 'Peak memory while indexing, searching and aggregating a million items',
    result: `${memory} MB`,
    target: 'under 1.5 GB',
    met: memory < 1500,
  });
}
