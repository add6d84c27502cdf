import { execFile } from 'node:child_process';
import { cpSync, existsSync, readdirSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { scratch, shared } from './support/files.js';
import { launch } from './support/process.js';
import { client } from './support/server.js';

const MINUTES = 60_000;
const QUIETLY = ['--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error'];

async function run(cwd: string, command: string, ...args: string[]) {
  return (await promisify(execFile)(command, args, { cwd })).stdout;
}

/** A repository of the checkout's files, as a fresh clone has them. */
let clone: string;
beforeAll(async () => {
  clone = scratch();
  const files = (await run('.', 'git', 'ls-files', '-co', '--exclude-standard')).split('\n');
  for (const file of files.filter(existsSync)) cpSync(file, join(clone, file));
  await run(clone, 'git', 'init', '-q');
  await run(clone, 'git', 'add', '.');
  await run(clone, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', 'commit', '-qm', 'Test');
  // CI's own clone has just installed these. The old date keeps scripts/ready.js from installing them again.
  symlinkSync(resolve('node_modules'), join(clone, 'node_modules'));
  utimesSync(join(clone, 'package-lock.json'), 0, 0);
});

async function install(source: string) {
  const project = scratch();
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  await run(project, 'npm', 'install', source, ...QUIETLY);
  return project;
}

/** Asks for what needs the package's other files: a worker thread's pixels, and the pages. */
async function expectWorking(url: string) {
  await expect.poll(async () => (await fetch(`${url}/readyz`)).status, { timeout: MINUTES }).toBe(200);
  const { catalog } = await client(url).query(
    '{ catalog { nodes { image { url(format: PNG, maxSize: 64) } } } }',
  );
  const picture = await fetch(catalog.nodes.find(({ image }: any) => image).image.url);
  expect(Buffer.from(await picture.arrayBuffer()).toString('latin1', 1, 4)).toBe('PNG');
  for (const file of ['', 'assets/viewer.js', 'assets/graphiql.js']) {
    expect((await fetch(`${url}/${file}`, { method: 'HEAD' })).status).toBe(200);
  }
}

async function expectServing(project: string) {
  const server = launch('npx', ['--no', 'swath', 'serve', shared('data/imagery'), '--port', '0'], {
    cwd: project,
  });
  await expectWorking((await server.prints(/Swath is at (\S+)\/graphql/))[0]);
}

test(
  '"npm start" on a fresh clone builds and serves the sample, and SIGTERM ends it',
  { timeout: 5 * MINUTES },
  async () => {
    const server = launch('npm', ['start', '--', '--port', '0'], { cwd: clone });
    await expectWorking((await server.prints(/Swath is at (\S+)\/graphql/))[0]);
    expect(await server.stop()).toBe(0);
  },
);

test('the packed package serves, and embeds with its types', { timeout: 5 * MINUTES }, async () => {
  await run(clone, 'npm', 'pack', ...QUIETLY);
  const project = await install(
    join(
      clone,
      readdirSync(clone).find((file) => file.endsWith('.tgz'))!,
    ),
  );
  await expectServing(project);

  writeFileSync(
    join(project, 'embed.ts'),
    `import { createServer } from 'node:http';
     import { createSwath, type Plugin, type Settings } from 'swath';
     export const plugin: Plugin = {};
     // @ts-expect-error A limit's name is checked.
     export const mistaken: Settings = { limits: { depth: 1 } };
     const swath = await createSwath({ sample: true, data: 'embedded', limits: { queryDepth: 9 } });
     const server = createServer(swath.handle).listen(0, '127.0.0.1', () => console.log(JSON.stringify(server.address())));`,
  );
  const types = ['--typeRoots', resolve('node_modules/@types'), '--types', 'node'];
  await run(
    project,
    resolve('node_modules/.bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    ...types,
    'embed.ts',
  );
  const [port] = await launch('node', ['embed.js'], { cwd: project }).prints(/"port":(\d+)/);
  await expectWorking(`http://127.0.0.1:${port}`);
});

test('a git URL installs and serves', { timeout: 8 * MINUTES }, async () => {
  await expectServing(await install(`git+file://${clone}`));
});
