import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { deflateSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { writeWorldView } from '../sensors/deliveries.js';
import { scratch } from '../support/files.js';
import { serve, type Server } from '../support/server.js';
import { ask, download, file, nested, put, rawTiff, rows, writeTiff } from './images.js';

const folder = scratch();
const CODES = ['BAD_SOURCE', 'BAD_USER_INPUT', 'UNSUPPORTED', 'LIMIT_EXCEEDED', 'NOT_FOUND'];
const PLUGIN = `export default { operators: [
  { name: 'Exit', description: '', compute: () => process.exit(1) },
  { name: 'Throw', description: '', compute() { throw new Error('no luck'); } },
  { name: 'Short', description: '', compute: () => [[1]] },
  { name: 'Slow', description: '', compute: (patch) => new Promise((done) => setTimeout(done, 200, patch.bands)) },
] };`;
let server: Server;
beforeAll(async () => {
  await writeTiff(join(folder, 'ramp.tif'), [rows(40, 50, (x, y) => x * y)], { nodata: 0 });
  await writeTiff(join(folder, 'large.tif'), [rows(2048, 2048, (x) => x)]);
  const plugin = join(scratch(), 'faults.mjs');
  put(plugin, PLUGIN);
  // The smallest cache, so that blocks are overwritten while others read them.
  server = await serve({
    paths: [folder],
    flags: [
      '--plugin',
      plugin,
      '--workers',
      '2',
      '--limit',
      'blockCacheBytes=1',
      '--limit',
      'blockBytes=50000000',
      '--limit',
      'sourcePixels=100000000',
    ],
  });
});

test.each([
  ['Exit', 'UNAVAILABLE', 'thread stopped'],
  ['Throw', 'BAD_USER_INPUT', 'no luck'],
  ['Short', 'BAD_USER_INPUT', '2000 values'],
])(
  'an operator that does %s gets a clear error each time, and the server goes on',
  async (operator, code, cause) => {
    for (let round = 0; round < 3; round++) {
      expect(
        await server.error(nested(file('ramp.tif'), `apply(operator: "${operator}")`, 'statistics', 'mean')),
      ).toMatchObject({ code, message: expect.stringContaining(cause) });
      expect(await ask(server, file('ramp.tif'), 'statistics { max }')).toEqual([{ max: 49 * 39 }]);
    }
  },
);

test('threads that overwrite the cache all the time still read right values', async () => {
  const windows = rows(1, 40, (x) => x * 37)[0];
  const means = await Promise.all(
    windows.map((x) =>
      ask(
        server,
        file('large.tif'),
        `window(x: ${x}, y: ${x}, width: 501, height: 600)`,
        'statistics { mean }',
      ),
    ),
  );
  expect(means.map(([{ mean }]) => mean)).toEqual(windows.map((x) => x + 250));
});

test('a client that leaves cancels its work', async () => {
  for (const format of ['GEOTIFF', 'COG']) {
    const url = await ask(
      server,
      file('large.tif'),
      'reproject(gsd: 0.002)',
      'apply(operator: "Slow")',
      `url(format: ${format})`,
    );
    await fetch(url, { signal: AbortSignal.timeout(500) })
      .then((response) => response.arrayBuffer())
      .catch(() => {});
    await expect.poll(() => server.metric('swath_pixel_tasks_running'), { timeout: 20_000 }).toBe(0);
    const finished = await server.metric('swath_pixel_tasks_total');
    await sleep(500);
    expect(await server.metric('swath_pixel_tasks_total')).toBe(finished);
  }
});

/** Some bytes changed among the first `within`, or the file cut short. */
function mutated(bytes: Buffer, within: number, random: () => number, alphabet?: string) {
  const copy = Buffer.from(bytes);
  if (random() < 0.1) return copy.subarray(0, random() * copy.length);
  for (let count = 1 + Math.floor(4 * random()); count > 0; count--) {
    const pick = <T>(all: ArrayLike<T>) => all[Math.floor(random() * all.length)];
    copy[Math.floor(random() * Math.min(within, copy.length))] = alphabet
      ? pick(alphabet).charCodeAt(0)
      : pick([0, 1, 255, 127, random() * 256]);
  }
  return copy;
}

function peakMegabytes() {
  return process.platform === 'linux'
    ? Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, 'utf8'))![1]) / 1024
    : 0;
}

test('mutated TIFFs give a result or a coded error, in bounded memory', async () => {
  const random = seededRandom(5);
  const seeds = [
    await download(await ask(server, file('ramp.tif'), 'url(format: COG)')),
    await download(
      await ask(
        server,
        file('ramp.tif'),
        'reproject(proj: "+proj=laea +lat_0=50 +lon_0=10")',
        'rgb',
        'url(format: COG)',
      ),
    ),
    rawTiff(
      {
        256: [8],
        257: [4],
        258: [16],
        259: [8],
        277: [1],
        317: [2],
        33550: [1, 1, 0],
        33922: [0, 0, 0, 5, 5, 0],
        34735: [1, 1, 0, 1, 2048, 0, 1, 4326],
      },
      deflateSync(Buffer.alloc(64, 3)),
      false,
    ),
  ];
  const outcomes = new Set<string>();
  for (let round = 0; round < 450; round++) {
    put(join(folder, `.fuzz/${round}.tif`), mutated(seeds[round % seeds.length], 900, random));
    const { errors = [] } = await server.send(
      nested(file(`.fuzz/${round}.tif`), 'bounds statistics { mean } tile(z: 3, x: 4, y: 2) { mediaType }'),
    );
    for (const { extensions, message } of errors)
      expect(CODES, `round ${round}: ${message}`).toContain(extensions.code);
    outcomes.add(errors[0]?.extensions.code ?? 'result');
  }
  expect([...outcomes]).toEqual(expect.arrayContaining(['result', 'BAD_SOURCE']));
  expect(peakMegabytes()).toBeLessThan(1500);
});

test('mutated IMD, TIL and RPB files give a record or a reason', async () => {
  const [random, delivery] = [seededRandom(6), join(folder, '.delivery')];
  await writeWorldView(delivery, { raw: true });
  const originals = ['IMD', 'TIL', 'RPB']
    .map((ending) => join(delivery, `scene-MS-P001.${ending}`))
    .map((path) => ({ path, bytes: readFileSync(path) }));
  const outcomes = new Set<string>();
  for (let round = 0; round < 120; round++) {
    const { path, bytes } = originals[round % originals.length];
    put(path, mutated(bytes, Infinity, random, '0123456789-e.=;()"\n\0 '));
    const { data, errors = [] } = await server.send(
      'mutation { registerImagery(path: ".delivery") { skipped { reason } records { stacItem image { statistics { mean } } } } }',
    );
    for (const { extensions, message } of errors)
      expect(CODES, `round ${round}: ${message}`).toContain(extensions.code);
    outcomes.add(data?.registerImagery.skipped.length ? 'skipped' : 'record');
    put(path, bytes);
  }
  expect(outcomes.size).toBe(2);
  expect(peakMegabytes()).toBeLessThan(1500);
});
