import { readFileSync } from 'node:fs';
import { buildSchema, isLeafType, getNamedType, type GraphQLField } from 'graphql';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createSwath, type Swath } from '../../../dist/index.js';
import { Signatures } from '../../../src/server/access/signatures.js';
import { signingKey } from '../../../src/server/access/signingKey.js';
import { points, upload } from '../../jobs/client.js';
import { scratch } from '../../support/files.js';
import { client } from '../../support/server.js';
import { bearer, SECRET } from '../../support/tokens.js';
import { belongings, type Belongings } from './belongings.js';
import { OPERATIONS, ROUTES, SHARED } from './table.js';

const schema = buildSchema(readFileSync('schema/schema.graphql', 'utf8'));
const FIELDS = new Map(
  (['query', 'mutation', 'subscription'] as const).flatMap((kind) =>
    Object.values(schema.getRootType(kind as any)!.getFields()).map(
      (field) => [`${kind} ${field.name}`, field] as const,
    ),
  ),
);
const BELOW = { read: 'openid', write: 'read', admin: 'write' };

let swath: Swath;
let url: string;
let anns: Belongings;

beforeAll(async () => {
  swath = await createSwath({ sample: true, data: scratch(), port: 0, jwtSecret: SECRET, logLevel: 'error' });
  url = await swath.listen();
  await swath.ready;
  anns = await belongings(url);
});
afterAll(() => swath.close());

async function ask(
  operation: string,
  headers: Record<string, string>,
  overSocket = operation.startsWith('subscription'),
) {
  const user = client(url, headers);
  return overSocket ? (await user.subscribe(operation)).at(-1)! : user.send(operation);
}

/** A valid operation that lacks a variable's value, so that one which is let in does nothing. */
function inert(kind: string, { name, args, type }: GraphQLField<unknown, unknown>) {
  const declared = args.map((argument) => `$${argument.name}: ${argument.type}`).join();
  const given = args.map((argument) => `${argument.name}: $${argument.name}`).join();
  const selection = isLeafType(getNamedType(type))
    ? '@include(if: $missing)'
    : '{ __typename @include(if: $missing) }';
  return `${kind} ($missing: Boolean! ${declared}) { ${name}${given && `(${given})`} ${selection} }`;
}

test('the table has every operation and route', () => {
  expect(Object.keys(OPERATIONS).sort()).toEqual([...FIELDS.keys()].sort());
  const paths = (layers: any[]): string[] =>
    layers.flatMap(({ route, handle }) => (route ? [String(route.path)] : paths(handle.stack ?? [])));
  const served = paths((swath.handle as any).router.stack).map(
    (path) => `/${/[\w-]+/.exec(path)?.[0] ?? ''}`,
  );
  expect(new Set(served)).toEqual(
    new Set(['/', '/graphql', '/healthz', '/readyz', '/metrics', '/uploads', ...Object.keys(ROUTES)]),
  );
});

describe.each(Object.entries(OPERATIONS))('%s', (name, [scope, ofAnother]) => {
  const kind = name.split(' ')[0];

  test(`needs a token with the scope ${scope}, over HTTP and WebSocket`, async () => {
    const operation = inert(kind, FIELDS.get(name)!);
    expect((await ask(operation, {}, false)).errors![0].extensions.code).toBe('UNAUTHENTICATED');
    await expect(ask(operation, {}, true)).rejects.toMatchObject({ code: 4403 });
    for (const overSocket of kind === 'subscription' ? [true] : [false, true]) {
      const refusal = async (held: string) =>
        (await ask(operation, await bearer('ann', held), overSocket)).errors![0];
      expect((await refusal(BELOW[scope])).extensions.code).toBe('FORBIDDEN');
      expect((await refusal(scope)).message).toContain('"$missing"');
    }
  });

  if (ofAnother === SHARED) return;
  test("gives another user nothing of its owner's", async () => {
    const [selection, expected] = ofAnother(anns);
    const outcome = async (user: string) => {
      const { data, errors } = await ask(`${kind} { it: ${selection} }`, await bearer(user, scope));
      return errors ? errors[0].extensions.code : data.it;
    };
    expect(await outcome('bob')).toEqual(expected);
    const owners = await outcome('ann');
    expect(owners).not.toEqual(expected);
    expect(['FORBIDDEN', 'NOT_FOUND']).not.toContain(owners);
  });
});

describe.each(Object.entries(ROUTES))('%s', (route, ofAnother) => {
  const status = async (address: string, headers = {}) => (await fetch(address, { headers })).status;

  test('takes a live signature or a token that may read', async () => {
    const signed = new URL(anns.urls[route]);
    const bare = signed.origin + signed.pathname;
    const past = new Signatures(await signingKey(SECRET, undefined as never), -10);
    const expired = past.sign(signed.pathname, new URLSearchParams(), {
      id: 'ann',
      groups: [],
      scopes: ['read'],
    });

    expect(signed.pathname.startsWith(`${route}/`)).toBe(true);
    expect(await status(signed.href, { origin: 'https://any.test' })).toBe(200);
    expect(await status(bare, await bearer('ann', 'read'))).toBe(200);
    expect(await status(bare)).toBe(401);
    expect(await status(bare, await bearer('ann', 'openid'))).toBe(403);
    expect(await status(signed.href.replace(`${route}/`, `${route}/x`))).toBe(403);
    const late = await fetch(`${bare}?signature=${expired}`);
    expect([late.status, await late.text()]).toEqual([403, expect.stringContaining('expired')]);
  });

  if (ofAnother === SHARED) return;
  test("gives another user nothing of its owner's", async () => {
    const bare = anns.urls[route].split('?')[0];
    const theirs = await fetch(bare, { headers: await bearer('bob') });
    expect(theirs.status).toBe(ofAnother);
    if (!theirs.ok) return;
    expect(await theirs.text()).not.toContain(anns.item);
    expect(await (await fetch(anns.urls[route])).text()).toContain(anns.item);
  });
});

test('an upload needs write, /metrics needs admin, and a signature opens neither them nor the API', async () => {
  const uploaded = async (headers: object) => (await upload(url, 'a.csv', points(1), headers)).status;
  const metrics = async (headers: any) => (await fetch(`${url}/metrics`, { headers })).status;
  const tokens = [
    {},
    ...(await Promise.all(['read', 'write', 'admin'].map((scope) => bearer('ann', scope)))),
  ];
  expect(await Promise.all(tokens.map(uploaded))).toEqual([401, 403, 200, 200]);
  expect(await Promise.all(tokens.map(metrics))).toEqual([401, 403, 403, 200]);

  const signatures = new Signatures(await signingKey(SECRET, undefined as never), 60);
  for (const [method, path] of [
    ['POST', '/uploads'],
    ['GET', '/metrics'],
    ['GET', '/graphql'],
  ]) {
    const signature = signatures.sign(path, new URLSearchParams(), {
      id: 'ann',
      groups: [],
      scopes: ['read', 'write', 'admin'],
    });
    expect((await fetch(`${url}${path}?signature=${signature}`, { method })).status).toBe(401);
  }
});

test('probes and pages need no token', async () => {
  for (const path of ['/healthz', '/readyz', '/', '/graphql', '/assets/viewer.js']) {
    expect((await fetch(url + path, { method: 'HEAD', headers: { accept: 'text/html' } })).status).toBe(200);
  }
});
