import { expect, test, vi } from 'vitest';
import { UNRESTRICTED } from '../../src/base/caller.js';
import { sql } from '../../src/store/sql.js';
import { toItem } from '../../src/vector/feature.js';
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

const memoryLimit = async () =>
  (await t.database.query(sql`SELECT current_setting('memory_limit') AS size`))[0];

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

test('a large load lowers the memory limit only while it runs, even if it fails', async () => {
  await vi.waitFor(async () => expect(await memoryLimit()).toEqual({ size: '810.6 MiB' }), 30_000);
  await t.write([feature('100000', { access: { users: ['ann'] } })]);
  const items = Array.from({ length: SIDE ** 2 }, (_, n) => point(n));
  const seen = new Set();
  const watching = setInterval(() => void memoryLimit().then((limit) => seen.add(JSON.stringify(limit))), 5);
  const loading = t.store
    .load([items], { id: 'bob', groups: [], scopes: ['write'] })
    .finally(() => clearInterval(watching));
  await expect(loading).rejects.toMatchObject({ code: 'FORBIDDEN' });
  expect(seen).toContain('{"size":"305.1 MiB"}');
  expect(await memoryLimit()).toEqual({ size: '810.6 MiB' });
});
