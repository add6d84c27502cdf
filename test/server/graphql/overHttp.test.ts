import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { getIntrospectionQuery } from 'graphql';
import { auditServer } from 'graphql-http';
import { beforeAll, expect, test, vi } from 'vitest';
import { serve, type Server } from '../../support/server.js';

let server: Server;
beforeAll(async () => {
  server = await serve({ flags: ['--limit', 'bodyBytes=1000000'] });
});

const post = (body: string | Buffer, headers = {}) =>
  fetch(`${server.url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body,
  });

const get = (parameters: Record<string, string>) =>
  fetch(`${server.url}/graphql?${new URLSearchParams(parameters)}`);

async function failure(response: Response) {
  const { errors } = (await response.json()) as any;
  return [response.status, errors[0].extensions.code];
}

test("graphql-http's audit finds no error", async () => {
  const results = await auditServer({ url: `${server.url}/graphql` });
  expect(results.length).toBeGreaterThan(50);
  expect(results.filter(({ status }) => status === 'error')).toEqual([]);
});

test('a persisted query is asked for once, and then runs by its hash over GET', async () => {
  const query = '{ persisted: __typename }';
  const sha256Hash = createHash('sha256').update(query).digest('hex');
  const extensions = JSON.stringify({ persistedQuery: { version: 1, sha256Hash } });
  expect(await failure(await get({ extensions }))).toEqual([200, 'PERSISTED_QUERY_NOT_FOUND']);
  await get({ extensions, query });
  expect(await (await get({ extensions })).json()).toEqual({ data: { persisted: 'Query' } });
});

test("GraphiQL's introspection is within the limits, and comes compressed", async () => {
  const response = await post(JSON.stringify({ query: getIntrospectionQuery() }), {
    'accept-encoding': 'gzip',
  });
  expect(response.headers.get('content-encoding')).toBe('gzip');
  expect(await response.json()).toMatchObject({ data: { __schema: { queryType: { name: 'Query' } } } });
});

test.each([
  ['broken JSON', '{"query": '],
  ['an empty object', '{}'],
  ['a syntax error', '{"query": "{ swathVersion"}'],
  ['an unknown field', '{"query": "{ swathVersio }"}'],
  ['an unknown operation', '{"query": "{ swathVersion }", "operationName": "Other"}'],
  ['a missing variable', '{"query": "query ($a: Boolean!) { swathVersion @skip(if: $a) }"}'],
  ['conflicting fields', '{"query": "{ a: swathVersion a: __typename }"}'],
])('%s gets 400, a code and no stack', async (_, body) => {
  const response = await post(body);
  expect(await response.clone().text()).not.toMatch(/stack|node_modules/);
  expect(await failure(response)).toEqual([400, 'BAD_USER_INPUT']);
});

test('a body past the limit is refused, however well it compresses', async () => {
  const body = JSON.stringify({ query: '{ swathVersion }', variables: { a: ' '.repeat(1_000_000) } });
  expect(await failure(await post(body))).toEqual([413, 'LIMIT_EXCEEDED']);
  expect(await failure(await post(gzipSync(body), { 'content-encoding': 'gzip' }))).toEqual([
    413,
    'LIMIT_EXCEEDED',
  ]);
});

test('one field repeated past the token limit is refused while parsing', async () => {
  // The brace is never closed, so only a parser that stops early can name the limit.
  expect(await server.error(`{ ${'swathVersion '.repeat(30_001)}`)).toMatchObject({
    code: 'LIMIT_EXCEEDED',
    limit: 'queryTokens',
  });
});

test('a document nested too deeply to parse names the depth limit', async () => {
  expect(await server.error('{a'.repeat(14_000))).toMatchObject({
    code: 'LIMIT_EXCEEDED',
    limit: 'queryDepth',
  });
});

test('an unknown route is a coded 404', async () => {
  expect(await failure(await fetch(`${server.url}/nowhere`))).toEqual([404, 'NOT_FOUND']);
});

test('a request is logged under its id, without its query string, and counted', async () => {
  const counted = 'swath_request_duration_seconds_count{route="/graphql",status="200"}';
  const before = await server.metric(counted);
  const response = await fetch(`${server.url}/graphql?query=query Logged{swathVersion}`, {
    headers: { 'x-request-id': 'from-the-proxy' },
  });
  expect(response.headers.get('x-request-id')).toBe('from-the-proxy');
  const line = await vi.waitFor(() => /^.*from-the-proxy.*$/m.exec(server.output())![0]);
  expect(JSON.parse(line)).toMatchObject({ path: '/graphql', operation: 'Logged', status: 200 });
  expect(await server.metric(counted)).toBe(before + 1);
});

test('a browser gets GraphiQL, and every file that it names comes from the server', async () => {
  const html = await (
    await fetch(`${server.url}/graphql`, { headers: { accept: 'text/html,*/*;q=0.8' } })
  ).text();
  const files = [...html.matchAll(/(?:src|href)="(.*?)"/g)].map(([, file]) => file);
  expect(files).toContain('assets/graphiql.js');
  for (const file of files)
    expect((await fetch(`${server.url}/${file}`, { method: 'HEAD' })).status).toBe(200);
});
