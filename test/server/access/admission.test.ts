import { once } from 'node:events';
import { request } from 'node:http';
import { beforeAll, expect, test, vi } from 'vitest';
import { client, serve, type Server } from '../../support/server.js';
import { AUTHENTICATED, bearer } from '../../support/tokens.js';

const LIMITS = ['requestsPerMinute=5', 'openRequests=2', 'requestSeconds=3'];

let server: Server;
beforeAll(async () => {
  server = await serve({ flags: [...AUTHENTICATED, ...LIMITS.flatMap((limit) => ['--limit', limit])] });
});

const ask = async (user: string) =>
  fetch(`${server.url}/graphql?query={__typename}`, { headers: await bearer(user) });
const open = async () => client(server.url, await bearer('root', 'admin')).metric('swath_open_requests');

/** A request whose body never ends. */
async function stall(user: string) {
  const headers = { ...(await bearer(user)), 'content-type': 'application/json' };
  const stalled = request(`${server.url}/graphql`, { method: 'POST', headers }).on('error', () => {});
  stalled.write('{');
  return stalled;
}

test('a caller past the rate gets 429 and the time to wait, and others go on', async () => {
  for (let count = 0; count < 5; count++) expect((await ask('ann')).status).toBe(200);
  const refused = await ask('ann');
  expect(refused.status).toBe(429);
  expect(Number(refused.headers.get('retry-after'))).toBeGreaterThan(5);
  expect(await refused.json()).toMatchObject({ errors: [{ extensions: { code: 'LIMIT_EXCEEDED' } }] });
  expect((await ask('bob')).status).toBe(200);
});

test('overload gets 503 with Retry-After, while probes answer, until clients leave', async () => {
  const stalled = [await stall('cy'), await stall('cy')];
  await vi.waitFor(async () => expect(await open()).toBe(2));
  const refused = await ask('dee');
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1']);
  expect((await fetch(`${server.url}/readyz`)).status).toBe(200);

  for (const each of stalled) each.destroy();
  await vi.waitFor(async () => expect(await open()).toBe(0));
  expect((await ask('dee')).status).toBe(200);
  expect(server.output()).not.toContain('"level":"error"');
});

test('a request past the time limit is answered, and frees its place', async () => {
  const stalled = await stall('eve');
  const [response] = await once(stalled, 'response');
  expect(response.statusCode).toBe(504);
  expect(String(await once(response, 'data'))).toContain('requestSeconds');
  expect(await open()).toBe(0);
  stalled.destroy();
});
