import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FLAGS } from '../../src/cli/flags.js';
import { graphql } from '../generated/index.js';
import { swath } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { serve, socketClient } from '../support/server.js';

const VERSION = graphql(`
  query Version {
    swathVersion
  }
`);

test('a second server on its port or its data folder gets one line, and the first goes on', async () => {
  const first = await serve();
  const { port } = new URL(first.url);
  const [samePort, sameData] = await Promise.all([
    swath(['serve', scratch(), '--port', port]),
    swath(['serve', scratch(), '--port', '0', '--data', first.data]),
  ]);
  expect(samePort.code).toBe(1);
  expect(samePort.stderr).toBe(`swath: Port ${port} is in use. Stop what has it, or give another --port.\n`);
  expect(sameData.code).toBe(1);
  expect(sameData.stderr).toMatch(/^swath: Another Swath is using .*--data\.\n$/);
  expect((await first.query(VERSION)).swathVersion).toMatch(/^\d+\.\d+\.\d+/);
  expect(JSON.parse(readFileSync(join(first.data, 'server.json'), 'utf8')).url).toBe(first.url);
});

test.each(['SIGTERM', 'SIGINT'] as const)(
  '%s ends it cleanly, with clients still connected',
  async (signal) => {
    const server = await serve();
    await server.query(VERSION);
    const socket = socketClient(server.url, {}, { lazy: false, onNonLazyError: () => {} });
    await new Promise((resolve) => socket.on('connected', resolve));
    const closed = new Promise<any>((resolve) => socket.on('closed', resolve));

    expect(await server.stop(signal)).toBe(0);
    expect((await closed).code).toBe(1001);
    expect(existsSync(join(server.data, 'server.json'))).toBe(false);
    expect(server.output()).not.toContain('"level":"error"');
  },
);

test('a variable stands in for a flag, and the flag wins', async () => {
  const server = await serve({
    env: { SWATH_LIMIT: 'queryDepth=1, queryTokens=3', SWATH_CORS_ORIGIN: 'https://a.test,https://b.test' },
    flags: ['--limit', 'queryTokens=100'],
  });
  expect(await server.error('{ __schema { queryType { name } } }')).toMatchObject({ limit: 'queryDepth' });
  const response = await fetch(`${server.url}/healthz`, { headers: { origin: 'https://b.test' } });
  expect(response.headers.get('access-control-allow-origin')).toBe('https://b.test');
});

test('a mistaken flag ends the command with one line', async () => {
  expect(await swath(['serve', '--limit', 'queryDepth'])).toEqual({
    code: 1,
    stdout: '',
    stderr: 'swath: "queryDepth" does not have the form of --limit <name=value>.\n',
  });
  expect((await swath(['serve'], { SWATH_PORT: 'http' })).stderr).toMatch(/^swath: --port "http" must .*\n$/);
});

test('--help names every flag', async () => {
  const { stdout } = await swath(['serve', '--help']);
  for (const { usage } of Object.values(FLAGS)) expect(stdout).toContain(usage);
});

test('a Node that cannot require ES modules is told which to use', async () => {
  const { code, stderr } = await swath(['serve'], { NODE_OPTIONS: '--no-experimental-require-module' });
  expect(code).toBe(1);
  expect(stderr).toContain('22.12 or later');
});
