import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { graphql } from './client.js';

/** Generated data is kept here between runs. */
const FOLDER = resolve('.bench');
const PEER_ENVIRONMENT = { ...process.env, GDAL_PAM_ENABLED: 'NO', PROJ_NETWORK: 'OFF' };

/** The most memory that a running process has held, in MB. */
function peakMemory(pid) {
  return Math.round(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024);
}

/** The CPU time of all a process's threads, in seconds. */
function cpuSeconds(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

/** Milliseconds that `work` takes. */
async function time(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The median of what `measure(run)` gives over several runs. */
async function medianOf(runs, measure) {
  const values = [];
  for (let run = 0; run < runs; run++) values.push(await measure(run));
  return median(values);
}

async function run(command, ...args) {
  return (await promisify(execFile)(command, args.map(String), { env: PEER_ENVIRONMENT, maxBuffer: 2 ** 29 }))
    .stdout;
}

/** Runs a script file under Debian's Python, and parses the JSON that it prints. */
async function python(script, ...args) {
  return JSON.parse((await run('/usr/bin/python3', script, ...args)) || 'null');
}

const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en-US');

export function createBench() {
  mkdirSync(FOLDER, { recursive: true });
  const comparisons = [];
  const measurements = [];
  const cleanups = [];

  function scratch() {
    const folder = mkdtempSync(join(FOLDER, 'scratch-'));
    cleanups.push(() => rmSync(folder, { recursive: true, force: true }));
    return folder;
  }

  /** Starts Swath as a process and waits until it is ready. */
  async function serve({ paths = [scratch()], data = scratch(), flags = [] } = {}) {
    const args = ['bin/swath.cjs', 'serve', ...paths, '--port', '0', '--data', data, ...flags];
    const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'ignore'] });
    const exited = once(child, 'exit');
    const stop = () => (child.kill(), exited);
    cleanups.push(stop);
    let output = '';
    child.stdout.on('data', (chunk) => (output += chunk));

    for (let attempt = 0; attempt < 30_000 && child.exitCode === null; attempt++) {
      const url = /Swath is at (http:\/\/[\d.]+:\d+)/.exec(output)?.[1];
      if (url && (await fetch(`${url}/readyz`)).ok) {
        const metric = async (name) =>
          (await (await fetch(`${url}/metrics`)).text())
            .split('\n')
            .filter((line) => line.startsWith(name))
            .reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
        const { pid } = child;
        return {
          url,
          data,
          pid,
          query: (text, variables) => graphql(url, text, variables),
          metric,
          stop,
          peakMemory: () => peakMemory(pid),
          cpuSeconds: () => cpuSeconds(pid),
        };
      }
      await sleep(10);
    }
    throw new Error(`Swath did not start: ${output}`);
  }

  function add(rows, cells) {
    rows.push(`| ${cells.join(' | ')} |`);
    console.error(rows.at(-1));
  }

  return {
    folder: FOLDER,
    scratch,
    serve,
    run,
    python,
    time,
    median,
    medianOf,
    peakMemory,

    /** Runs `cleanup` when this benchmark ends, however it ends. */
    after: (cleanup) => cleanups.push(cleanup),

    /**
     * Swath beside a peer. `ours`, `theirs` and `floor` are in `unit`; a unit ending in "/s" is a rate.
     * The target is `times` as fast, or `within` so many units. `memory` is Swath's peak in MB.
     */
    compare({ work, peer, ours, theirs, unit, times, within, memory, floor }) {
      const ratio = unit.endsWith('/s') ? ours / theirs : theirs / ours;
      const met = times === undefined ? ours - theirs <= within : ratio >= times;
      const target = times === undefined ? `within ${within} ${unit}` : `${times}x`;
      const shown = (value) => (value === undefined ? '' : `${figure(value)} ${unit}`);
      const verdict = `${target}: ${met ? 'met' : '**missed**'}`;
      add(comparisons, [
        work,
        peer,
        shown(ours),
        shown(theirs),
        `${figure(ratio)}x`,
        verdict,
        shown(floor),
        memory ? `${memory} MB` : '',
      ]);
    },

    /** A figure with no peer. `result` and `target` are text. */
    measure({ work, result, target, met }) {
      add(measurements, [work, result, `${target}: ${met ? 'met' : '**missed**'}`]);
    },

    async cleanUp() {
      for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
    },

    tables: () =>
      [
        '| Work | Peer | Swath | Peer | Ratio | Target | Floor | Peak memory |',
        `|${' --- |'.repeat(8)}`,
        ...comparisons,
        '',
        '| Measure | Result | Target |',
        `|${' --- |'.repeat(3)}`,
        ...measurements,
      ].join('\n'),
  };
}
