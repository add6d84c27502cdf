import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { resolveOptions } from '../../src/server/resolveOptions.js';

test('with no settings it listens on loopback, and may read nothing remote', () => {
  expect(resolveOptions({})).toMatchObject({
    port: 4000,
    host: '127.0.0.1',
    data: resolve('.swath'),
    allowSource: [],
    allowUnauthenticated: false,
  });
});

test('text from a command line becomes numbers, switches and tidy addresses', () => {
  const options = resolveOptions({
    port: '8080',
    host: '0.0.0.0',
    allowUnauthenticated: 'true',
    publicUrl: 'https://maps.test/swath/',
    corsOrigin: ['https://App.test/'],
    limits: { queryCost: '2_000', bodyBytes: '1e6' },
  });
  expect(options).toMatchObject({
    port: 8080,
    publicUrl: 'https://maps.test/swath',
    corsOrigin: ['https://app.test'],
    limits: { queryCost: 2000, bodyBytes: 1_000_000, queryDepth: 40 },
  });
});

test.each([
  [{ port: '70000' }, '--port "70000" must be a whole number from 0 to 65535.'],
  [{ workers: '1.5' }, '--workers "1.5" must be a whole number'],
  [{ paths: ['no/such/folder'] }, 'The path "no/such/folder" does not exist.'],
  [{ allowSource: ['ftp://a.test/'] }, '--allow-source "ftp://a.test/" must be an address that starts with'],
  [{ allowSource: ['https://'] }, '--allow-source "https://" must be an address'],
  [{ basemap: { osm: 'https://a.test/{z}.png' } }, '--basemap "osm=https://a.test/{z}.png" must hold {z}'],
  [{ corsOrigin: ['https://a.test/app'] }, 'must be an origin'],
  [{ limits: { queryDepht: 3 } }, 'There is no limit "queryDepht". Did you mean "queryDepth"?'],
  [{ limits: { queryDepth: '' } }, '--limit "queryDepth=" must be a number.'],
  [{ limits: { queryDepth: '-1' } }, 'must not be negative'],
  [{ host: '0.0.0.0' }, '--allow-unauthenticated'],
  [{ host: '0.0.0.0', allowUnauthenticated: 'false' }, '--allow-unauthenticated'],
  [{ host: '127.0.0.1.a.test' }, '--allow-unauthenticated'],
  [{ jwtSecret: '' }, 'must not be empty'],
  [{ jwtAudience: 'swath' }, 'need --jwt-secret or --jwks-url'],
  [{ role: 'worker' }, 'Give --database.'],
  [{ prot: 80 }, '"prot"'],
])('%j is refused: %s', (settings, message) => {
  expect(() => resolveOptions(settings)).toThrow(message);
});

test("a database's password stays out of the message", () => {
  expect(() => resolveOptions({ database: 'mysql://me:hunter2@db/x' })).toThrow(
    /^--database must start with postgres:\/\/\.$/,
  );
});
