import { expect, test, vi } from 'vitest';
import { UNRESTRICTED } from '../../src/base/caller.js';
import { insertSpooled } from '../../src/store/duckdb/load.js';
import { MemoryLimit } from '../../src/store/duckdb/memory.js';
import { spool } from '../../src/store/duckdb/spool.js';
import { sql, TRUE } from '../../src/store/sql.js';
import { encodeItems } from '../../src/vector/rows/encode.js';
import { toItem } from '../../src/vector/feature.js';
import { scratch } from '../support/files.js';
import { feature, fixture } from '../vector/suite/fixture.js';

const t = fixture();

const SIDE = 200;
const DEFAULTS = { index: () => 'vector-grid', now: '2020-01-01T00:00:00Z', ingestSource: 'test' };

/** A point of a grid, which is numbered row by row. */
function point(n: number, name = 'first') {
  const coordinates = [(n % SIDE) / 10, Math.floor(n / SIDE) / 10];
  return toItem(
    feature(`${100_000 + n}`, { name, text: 'x'.repeat(50) }, { type: 'Point', coordinates }),
    DEFAULTS,
  );
}

/** In megabytes. DuckDB shows it in MiB, rounded down. */
async function memoryLimit() {
  const [{ size }] = await t.database.query(sql`SELECT current_setting('memory_limit') AS size`);
  return Math.round(parseFloat(size) * 1.048576);
}

test.each([
  ['row by row', 1, false],
  ['in no order', 7919, true],
])(
  'items that come %s are stored with their neighbours, and the last of an id wins',
  async (_, stride, isSorted) => {
    const items = Array.from({ length: SIDE ** 2 }, (_, n) => point((n * stride) % SIDE ** 2));
    await t.store.load([items, [point(5, 'last')]], UNRESTRICTED);

    expect(await t.store.count({}, UNRESTRICTED)).toBe(SIDE ** 2);
    expect(await t.ids('name:last')).toEqual(['100005']);
    expect(await t.ids({ bbox: [0.05, 0.05, 0.25, 0.15] })).toEqual(['100201', '100202']);
    const order = await t.database.query(
      sql`SELECT bool_and(cell >= before) AS sorted FROM (SELECT cell, lag(cell) OVER (ORDER BY rowid) AS before FROM items)`,
    );
    expect(order).toEqual([{ sorted: isSorted }]);
  },
);

test('a load in several parts replaces stored items and its own, whatever their keys', async () => {
  const points = (name: string, count: number) => Array.from({ length: count }, (_, n) => point(n, name));
  await t.store.load([points('stored', 300)], UNRESTRICTED);
  async function* batches() {
    for (const count of [200, 150, 100]) yield* encodeItems([points(`of${count}`, count)], 'parquet');
  }
  await spool(scratch(), batches(), (spooled) => {
    const parts = spooled.map(({ file }) => ({ file, bytes: 1e9 }));
    return t.database.transaction((session) => insertSpooled(session, 'items', parts, TRUE));
  });
  expect(await t.database.query(sql`SELECT count(*) AS count FROM items`)).toEqual([{ count: 300 }]);
  const counts = ['of100', 'of150', 'of200', 'stored'].map((name) =>
    t.store.count({ query: `name:${name}` }, UNRESTRICTED),
  );
  expect(await Promise.all(counts)).toEqual([100, 50, 50, 100]);
});

test('a large load lowers the memory limit only while it runs, even if it fails', async () => {
  // The keys of this file's rows add some megabytes to each limit.
  const near = (megabytes: number) => (limit: number) => limit >= megabytes && limit < megabytes + 10;
  await vi.waitFor(async () => expect(await memoryLimit()).toSatisfy(near(800)), 30_000);
  await t.write([feature('100000', { access: { users: ['ann'] } })]);
  const items = Array.from({ length: SIDE ** 2 }, (_, n) => point(n));
  const seen: number[] = [];
  const watching = setInterval(() => void memoryLimit().then((limit) => seen.push(limit)), 5);
  const loading = t.store
    .load([items], { id: 'bob', groups: [], scopes: ['write'] })
    .finally(() => clearInterval(watching));
  await expect(loading).rejects.toMatchObject({ code: 'FORBIDDEN' });
  expect(Math.min(...seen)).toSatisfy(near(300));
  expect(await memoryLimit()).toSatisfy(near(800));
});

test('the limit leaves the same room beside the keys of many rows, stored or still coming', async () => {
  const used = async () =>
    (await t.database.query(sql`SELECT sum(memory_usage_bytes) / 1e6 AS size FROM duckdb_memory()`))[0].size;
  const memory = new MemoryLimit(t.database);
  const release = memory.reserve(2_000_000);
  await memory.adjust();
  const reserved = await memoryLimit();
  await t.database.query(sql`CREATE TABLE keyed (key UBIGINT)`);
  await t.database.query(sql`CREATE INDEX keyed_key ON keyed (key)`);
  const before = await used();
  await t.database.query(sql`INSERT INTO keyed SELECT hash(range) FROM range(2000000)`);
  const keys = (await used()) - before;
  release();

  expect(keys).toBeGreaterThan(40);
  expect(reserved - keys).toBeGreaterThan(780);
  expect((await memory.inBulk(memoryLimit)) - keys).toBeGreaterThan(280);
  expect(await memoryLimit()).toBe(reserved);
  await t.database.query(sql`DROP TABLE keyed`);
});

test('work that the limit for bulk fails runs again under the usual one', async () => {
  const memory = new MemoryLimit(t.database);
  const gather = () => t.database.query(sql`SELECT len(list(range)) AS count FROM range(20000000)`);
  await memory.inBulk(async () => {
    await expect(gather()).rejects.toMatchObject({ code: 'UNAVAILABLE' });
    expect(await memory.withRoom(gather)).toEqual([{ count: 20_000_000 }]);
  });
  expect(await memory.inBulk(memoryLimit)).toBeLessThan(330);
});
