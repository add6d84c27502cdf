import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeSample } from '../../src/sample/index.js';
import { readPage } from '../support/docs.js';
import { scratch } from '../support/files.js';
import { serve } from '../support/server.js';
import { writeFiles } from '../vector/ingest/reading.js';
import { CANCEL, countIn, ended, jobOf, succeeded, until } from './client.js';
import { download, imageAt, startWorkflow, task, WORKFLOW } from './imagery.js';

const plugins = writeFiles({
  'documented.mjs': /^```js\n([^]*?)^```/m.exec(readPage('docs/jobs.md'))![1],
  'odd.mjs': `
    import { appendFileSync, existsSync } from 'node:fs';
    const ports = { inputs: [{ name: 'text', type: 'string' }], outputs: [{ name: 'text', type: 'string' }] };
    const task = (name, run) => ({ name, description: name, ...ports, run });
    export default { tasks: [
      task('Note', ({ text }) => (appendFileSync(text, 'ran '), { text })),
      task('Fail', () => { throw new Error('out of cheese'); }),
      task('Quit', () => process.exit(1)),
      task('Spin', ({ text = '' }) => { for (const end = Date.now() + 60000; Date.now() < end && !existsSync(text + '.go'); ); return { text }; }),
    ] };`,
});
const { paths } = await writeSample(scratch());
const options = {
  paths,
  flags: ['documented.mjs', 'odd.mjs'].flatMap((name) => ['--plugin', join(plugins, name)]),
};
let server = await serve(options);

const STRIP = 'SYNTHETIC-SPRING';
const aop = (inputs = {}, more = {}) => task('aop', 'AOP_Strip_Processor', { data: STRIP, ...inputs }, more);
const history = (job: { events: any[] }) =>
  job.events.filter((one) => one.task).map(({ task, event }) => `${task} ${event}`);

describe('a workflow is refused before it starts for', () => {
  test.each([
    ['no tasks', [], /At tasks/],
    ['an unknown type', [task('a', 'AOP_Strip_Procesor', {})], /Did you mean "AOP_Strip_Processor"/],
    ['a missing input', [task('a', 'StageDataToS3', { data: STRIP })], /"destination" is required/],
    ['an unknown port', [aop({ enable_acmp: true })], /Did you mean "enable_acomp"/],
    [
      'a port that Swath lacks',
      [aop({ pansharpen_boost: 1 })],
      /does not implement the port "pansharpen_boost"/,
    ],
    ['a bad value', [aop({ bands: 'RGB' })], /"bands" is "RGB".*PAN\+MS/],
    ['a bad projection', [aop({ ortho_epsg: 'EPSG:1' })], /EPSG:1/],
    ['two tasks of one name', [aop(), aop()], /Two tasks are named "aop"/],
    ['a source that is not there', [aop({ data: '<other:data' })], /names no task/],
    ['a string as a directory', [task('n', 'Note', {}), aop({ data: '<n:text' })], /takes a directory/],
    [
      'a cycle',
      [task('a', 'Note', { text: '<b:text' }), task('b', 'Note', { text: '<a:text' })],
      /a needs b needs a/,
    ],
    ['a path that is not served', [aop({ data: plugins })], /outside the served folders/],
    [
      'a location outside the storage',
      [aop({}, { outputs: [{ name: 'data', persist: true, persistLocation: '../x' }] })],
      /not a plain relative/,
    ],
    [
      'another bucket',
      [task('a', 'StageDataToS3', { data: STRIP, destination: 's3://other/x' })],
      /outside Swath's storage/,
    ],
  ])('%s', async (_, tasks, message) => {
    expect((await server.error(WORKFLOW, { definition: { tasks } })).message).toMatch(message);
  });
});

describe('AOP_Strip_Processor', () => {
  const processed = async (inputs: object) => {
    const { files } = await succeeded(server, await startWorkflow(server, aop(inputs)));
    return Promise.all(
      files
        .filter(({ name }) => name.endsWith('.tif'))
        .map(async ({ name, path }) => ({ name, ...(await imageAt(server, path)) })),
    );
  };

  test('gives pansharpened 8-bit colour in degrees by default', async () => {
    const [image, ...others] = await processed({});
    expect(image).toMatchObject({
      name: `aop/data/${STRIP}_PANSHARPENED.tif`,
      proj: 'EPSG:4326',
      dataType: 'UINT8',
      bands: { length: 3 },
    });
    expect([Math.round(image.gsd * 1e6), others]).toEqual([5, []]);
  });

  test('gives reflectance x 10,000, for each band type, at a size in metres', async () => {
    const flags = { enable_acomp: 'False', enable_pansharpen: false, enable_dra: 'false' };
    const [ms, pan] = await processed({
      ...flags,
      ortho_epsg: 'UTM',
      ortho_pixel_size: 4,
      ortho_interpolation_type: 'Bilinear',
      parts: 1,
    });
    expect([ms, pan]).toMatchObject([
      { proj: 'EPSG:32754', gsd: 4, dataType: 'UINT16', bands: { length: 8 } },
      { bands: [{ name: 'pan' }] },
    ]);
    const { image } = await server.query(
      `{ image(id: "${STRIP}", correction: TOA) { statistics { mean } } }`,
    );
    ms.statistics.forEach(({ mean }, band) =>
      expect(mean! / image.statistics[band].mean / 10_000).toBeCloseTo(1, 2),
    );
  });

  test('keeps one band of pan under DRA', async () => {
    expect(await processed({ bands: 'PAN', ortho_pixel_size: 2 })).toMatchObject([
      { dataType: 'UINT8', bands: [{ name: 'pan' }] },
    ]);
  });
});

test('one workflow, given in any order, processes, ingests, trains, tests, classifies and saves', async () => {
  const examples = (split: string) => ({
    data: '<aop:data',
    items: '<parcels:indices',
    query: `attributes.split:${split}`,
  });
  const id = await startWorkflow(
    server,
    task('map', 'ClassifyItems', { ...examples('target'), classifier: '<train:classifier', index: 'mapped' }),
    task('test', 'TestClassifier', { ...examples('test'), classifier: '<train:classifier' }),
    task('train', 'TrainClassifier', { ...examples('train'), features: 'brightest', trees: 10, seed: 1 }),
    task('parcels', 'IngestItemJsonToVectorServices:0.0.4', {
      items1: 'synthetic-parcels.geojson',
      index: 'town',
    }),
    task('stage', 'StageDataToS3', { data: '<aop:data', destination: 'staged/ms' }),
    task(
      'list',
      'ListFiles',
      { data: '<aop:data' },
      { outputs: [{ name: 'list', persist: true, persistLocation: 'lists' }] },
    ),
    aop({ bands: 'MS', enable_dra: false }),
  );
  const { result, files } = await succeeded(server, id);
  const { map, test, train, stage, list } = result.tasks;
  expect([await countIn(server, 'mapped'), JSON.parse(test.result).used]).toEqual([
    JSON.parse(map.result).written,
    Math.ceil((await countIn(server, 'town')) / 4),
  ]);
  const { classifier } = await server.query(`{ classifier(id: "${train.classifier}") { featureNames } }`);
  expect(classifier.featureNames.slice(0, 2)).toEqual(['coastal_max', 'blue_max']);
  expect((await imageAt(server, `${stage.location}/${STRIP}_MS.tif`)).bands).toHaveLength(8);
  const listing = files.find(({ name }) => name === 'list/list/files.txt')!;
  expect([list.count, listing.path]).toEqual(['1', 'swath://local/saved/lists/files.txt']);
  expect(String(await download(listing.url))).toMatch(/^SYNTHETIC-SPRING_MS\.tif \d+\n$/);
});

test('a task that fails, quits or times out stops those that depend on it, and no others', async () => {
  const id = await startWorkflow(
    server,
    task('fail', 'Fail', {}),
    task('child', 'Note', { text: '<fail:text' }),
    task('grandchild', 'Note', { text: '<child:text' }),
    task('quit', 'Quit', {}),
    task('spin', 'Spin', {}, { timeout: 0.5 }),
    task('other', 'Note', { text: join(plugins, 'other') }),
  );
  const job = await ended(server, id);
  expect(job).toMatchObject({
    state: 'FAILED',
    error: expect.stringMatching(/"fail" failed.*out of cheese/),
  });
  expect(history(job).filter((line) => !line.endsWith('started'))).toEqual([
    'fail failed',
    'child skipped',
    'grandchild skipped',
    'quit failed',
    'spin timedout',
    'other succeeded',
  ]);
});

const spinning = (id: string) =>
  until(async () => history((await jobOf(server, id))!).includes('spin started'));

test('a task that never yields is cancelled', async () => {
  const id = await startWorkflow(server, task('spin', 'Spin', {}));
  await spinning(id);
  expect((await server.query(CANCEL, { id })).cancelJob.state).toBe('CANCELED');
});

test('after a crash a workflow goes on from the task that it was in', async () => {
  const note = join(plugins, 'once');
  const id = await startWorkflow(
    server,
    task('note', 'Note', { text: note }),
    task('spin', 'Spin', { text: '<note:text' }),
  );
  await spinning(id);
  await server.stop('SIGKILL');
  writeFiles({ 'once.go': '' }, plugins);
  server = await serve({ ...options, data: server.data });
  expect((await succeeded(server, id)).result.tasks.spin).toEqual({ text: note });
  expect(readFileSync(note, 'utf8')).toBe('ran ');
});
