import { beforeAll, expect, test } from 'vitest';
import { client, serve, socketClient, type Server } from '../../support/server.js';
import { AUTHENTICATED, bearer, token } from '../../support/tokens.js';

let server: Server;
beforeAll(async () => {
  server = await serve({ flags: AUTHENTICATED });
});

test('an operation runs with a token in the first message, and the socket closes without one', async () => {
  const ann = client(server.url, await bearer('ann', 'read'));
  expect(await ann.subscribe('{ __typename }')).toEqual([{ data: { __typename: 'Query' } }]);
  await expect(server.subscribe('{ __typename }')).rejects.toMatchObject({ code: 4403 });
});

test.each([
  ['a syntax error', 'read', '{', 'BAD_USER_INPUT'],
  ['an unknown field', 'read', '{ nothing }', 'BAD_USER_INPUT'],
  ['too many tokens', 'read', `{ ${'a '.repeat(30_001)}}`, 'LIMIT_EXCEEDED'],
  ['no scope', 'openid', '{ swathVersion }', 'FORBIDDEN'],
])('%s is refused as over HTTP, and frees its place', async (_, scope, query, code) => {
  const [{ errors }] = await client(server.url, await bearer('ann', scope)).subscribe(query);
  expect(errors![0].extensions.code).toBe(code);
  expect(await client(server.url, await bearer('root', 'admin')).metric('swath_open_requests')).toBe(0);
});

test('a socket closes when its token expires', async () => {
  const brief = await token({ sub: 'ann', scope: 'read', exp: Math.ceil(Date.now() / 1000) + 2 });
  const closed = await new Promise((onNonLazyError) =>
    socketClient(server.url, { Authorization: `Bearer ${brief}` }, { lazy: false, onNonLazyError }),
  );
  expect(closed).toMatchObject({ code: 4403, reason: 'The token has expired.' });
});
