import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { beforeAll, expect, test } from 'vitest';
import WebSocket from 'ws';
import { serve, type Server } from '../../support/server.js';

let server: Server;
beforeAll(async () => {
  server = await serve({
    flags: ['--cors-origin', 'https://app.test', '--public-url', 'https://maps.test/swath'],
  });
});

/** Not `fetch`, which will not send these headers. */
async function ask(headers: Record<string, string>) {
  const [response] = await once(get(`${server.url}/graphql?query={swathVersion}`, { headers }), 'response');
  return (response as IncomingMessage).resume();
}

test.each([
  ['localhost:4000', 200],
  ['[::1]:4000', 200],
  ['maps.test', 200],
  ['other.test', 403],
  ['localhost.other.test', 403],
  ['127.0.0.1.other.test', 403],
])('without authentication, the Host %s gets %i', async (host, status) => {
  expect((await ask({ host })).statusCode).toBe(status);
});

test.each([
  ['http://localhost:5173', true],
  ['https://app.test', true],
  ['https://maps.test', true],
  ['http://app.test', false],
  ['https://localhost.other.test', false],
  ['null', false],
])('a page from %s may call: %s', async (origin, allowed) => {
  const { statusCode, headers } = await ask({ origin });
  expect([statusCode, headers['access-control-allow-origin']]).toEqual(
    allowed ? [200, origin] : [403, undefined],
  );

  const socket = new WebSocket(`${server.url.replace('http', 'ws')}/graphql`, 'graphql-transport-ws', {
    origin,
  });
  const outcome = await once(socket, 'open').then(() => socket.close(), String);
  expect(outcome).toEqual(allowed ? undefined : expect.stringContaining('403'));
});

test("another site's <img> cannot run a query", async () => {
  expect((await ask({ 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'no-cors' })).statusCode).toBe(403);
});

test('a preflight allows the headers that it asks for', async () => {
  const response = await fetch(`${server.url}/graphql`, {
    method: 'OPTIONS',
    headers: { origin: 'https://app.test', 'access-control-request-headers': 'authorization,content-type' },
  });
  expect(response.status).toBe(204);
  expect(response.headers.get('access-control-allow-headers')).toBe('authorization,content-type');
});
