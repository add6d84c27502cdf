import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ask, file, nested, put, rows, writeTiff } from '../raster/images.js';
import { swath } from '../support/cli.js';
import { readPage, runExamples } from '../support/docs.js';
import { scratch } from '../support/files.js';
import { serve, type Server } from '../support/server.js';

const EXAMPLE = 'examples/plugin/filters.js';
const folder = scratch();
const snippet = join(scratch(), 'square.mjs');
let sample: Server;
beforeAll(async () => {
  put(snippet, /```js\n([^]*?)```/.exec(readPage('docs/plugins.md'))![1]);
  sample = await serve({ paths: [], flags: ['--plugin', EXAMPLE] });
});

test.each(['README.md', 'docs/imagery.md', 'docs/plugins.md'])(
  'the examples of %s run on the sample',
  async (page) => {
    expect(await runExamples(sample, page)).not.toContain(null);
  },
);

test("a plug-in's operators run lazily, with a margin that leaves no seam", async () => {
  await writeTiff(join(folder, 'spot.tif'), [rows(3, 600, (x, y) => (x === 512 && y === 1 ? 90 : 0))]);
  const server = await serve({ paths: [folder], flags: ['--plugin', EXAMPLE, '--plugin', snippet] });
  const blurred = [file('spot.tif'), 'apply(operator: "BoxBlur")', 'apply(operator: "Square")'];
  await server.query(nested(...blurred, 'url'));
  expect(await server.metric('swath_blocks_decoded_total')).toBe(0);
  const [[, middle]] = await ask(server, ...blurred, 'pixels', 'values');
  expect(middle.slice(510, 515)).toEqual([0, 100, 100, 100, 0]);
  expect(await ask(server, 'operators { name parameters { name required default } }')).toContainEqual({
    name: 'BoxBlur',
    parameters: [{ name: 'radius', required: false, default: 1 }],
  });
});

test('a plug-in that cannot be used stops the start, with its cause', async () => {
  put(join(folder, 'bad.mjs'), 'export default { operators: [{ name: "Half", description: "" }] }');
  expect(
    JSON.stringify(
      await swath(['serve', folder, '--port', '0', '--data', scratch(), '--plugin', join(folder, 'bad.mjs')]),
    ),
  ).toContain('operators.0.compute');
});

test("the example plug-in has the package's types", () => {
  expect(execFileSync('npx', ['tsc', '-p', 'examples/plugin'], { encoding: 'utf8' })).toBe('');
});
