import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { UNRESTRICTED } from '../../src/base/caller.js';
import { MIGRATIONS } from '../../src/store/migrate.js';
import { openDatabase } from '../../src/store/open.js';
import { sql } from '../../src/store/sql.js';
import { scratch } from '../support/files.js';
import { postgres } from '../support/postgres.js';
import { failure, feature, using } from '../vector/suite/fixture.js';
import { contents, dump, fill, restore } from './dumps.js';

let server: Awaited<ReturnType<typeof postgres>>;

beforeAll(async () => void (server = await postgres()));

async function open(database?: string) {
  const opened = await openDatabase({ data: scratch(), database });
  onTestFinished(() => opened.close());
  return opened;
}

test('replicas that start together run each migration once', async () => {
  const url = await server.createDatabase();
  const [first] = await Promise.all([open(url), open(url), open(url)]);
  expect(await first.query(sql`SELECT version FROM migrations`)).toHaveLength(MIGRATIONS.length);
});

test('a dump moves from DuckDB to PostgreSQL and back', async () => {
  const [embedded, shared, again] = [await open(), await open(await server.createDatabase()), await open()];
  await fill(embedded);
  await restore(shared, await dump(embedded));
  await restore(again, await dump(shared));
  expect(await contents(shared)).toEqual(await contents(embedded));
  expect(await contents(again)).toEqual(await contents(embedded));
});

test('searches by place and by word use their indexes', async () => {
  const { write, store, database } = using(await open(await server.createDatabase()));
  await write(
    Array.from({ length: 10_000 }, (_, n) =>
      feature(`${n}`, { name: `word${n}`, kind: `k${n}` }, `POINT (${n / 100} 0)`),
    ),
  );
  for (const [filter, index] of [
    [{ bbox: [1, -1, 1.1, 1] as [number, number, number, number] }, 'items_geom'],
    [{ near: { lon: 1, lat: 0, meters: 5000 } }, 'items_geom'],
    [{ query: 'word7' }, 'items_words'],
    [{ query: 'attributes.kind:(k7 k8)' }, 'items_words'],
  ] as const) {
    const { from, where } = await store.select(filter, UNRESTRICTED);
    expect(
      JSON.stringify(await database.query(sql`EXPLAIN SELECT id FROM ${from} WHERE ${where}`)),
    ).toContain(index);
  }
});

test.each(['SIGINT', 'SIGQUIT'] as const)(
  'after %s to PostgreSQL under load, errors are UNAVAILABLE until it is back',
  async (signal) => {
    const url = await server.createDatabase();
    const [one, other] = [using(await open(url)), using(await open(url))];
    const heard: unknown[] = [];
    await other.database.listen('jobs', (text) => heard.push(text));
    const [acknowledged, codes] = [[] as string[], new Set<string>()];
    let writing = true;
    const writers = [0, 1, 2].map(async (writer) => {
      for (let n = 0; writing && n < 100_000; n++) {
        await one.write(feature(`${writer}-${n}`)).then(
          ([{ id }]) => acknowledged.push(id),
          (error) => codes.add(error.code ?? error.message),
        );
      }
    });

    await vi.waitUntil(() => acknowledged.length > 10, 30_000);
    await server.stop(signal);
    await expect(other.ids()).rejects.toMatchObject({ code: 'UNAVAILABLE' });
    const before = acknowledged.length;
    await server.start();
    await vi.waitUntil(() => acknowledged.length > before + 10 && heard.includes(null), 30_000);
    writing = false;
    await Promise.all(writers);

    expect([...codes]).toEqual(['UNAVAILABLE']);
    expect(await other.ids()).toEqual(expect.arrayContaining(acknowledged));
    await one.database.notify('jobs', 'back');
    await vi.waitUntil(() => heard.includes('back'), 10_000);
  },
);

test('a write that PostgreSQL has no room for gets a clear error, and the next succeeds', async () => {
  const { write, ids, database } = using(await open(await server.createDatabase()));
  // A trigger stands in for the disk, with the code that PostgreSQL gives when it is full.
  await database.query(
    sql`CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END'`,
  );
  await database.query(sql`CREATE TRIGGER no_room AFTER INSERT ON items EXECUTE FUNCTION no_room()`);
  await expect(write(feature('a'))).rejects.toMatchObject(failure('UNAVAILABLE', /disk.*full/));
  await database.query(sql`DROP TRIGGER no_room ON items`);
  await write(feature('b'));
  expect(await ids()).toEqual(['b']);
});

test('a database that cannot be used is named, without its password', async () => {
  const opening = open(server.url.replace('swath@', 'swath:hunter2@').replace(/postgres$/, 'absent'));
  await expect(opening).rejects.toThrow(
    /^Cannot use PostgreSQL at 127.0.0.1:\d+\/absent: database "absent" does not exist/,
  );
  await expect(open('mysql://x')).rejects.toMatchObject({ code: 'BAD_USER_INPUT' });
});
