import { expect, test, vi } from 'vitest';
import { UNRESTRICTED } from '../../src/base/caller.js';
import { sql } from '../../src/store/sql.js';
import { feature, fixture, user } from '../vector/suite/fixture.js';

const t = fixture();

const COUNT = 12_000;
const item = (n: number, name = `all mod${n % 7} rare${n % 3000}`) =>
  feature(`${10_000 + ((n * 7919) % COUNT)}`, {
    name,
    text: n % 500 ? 'mod3' : 'mod1',
    access: n % 5 ? null : { users: [] },
  });

const indexed = (items: number) =>
  vi.waitFor(
    async () =>
      expect(await t.database.query(sql`SELECT items FROM derived.items_runs`)).toEqual([{ items }]),
    30_000,
  );

/** Pages in id order use the index, and scans do not. */
async function expectPagesToAgreeWithScans() {
  for (const query of [
    'all',
    'name:mod3',
    'text:mod1',
    'rare77',
    '"mod2 rare100"',
    'all AND mod4 AND NOT rare4',
    'fresh',
    'absent',
  ]) {
    const [filter, caller] = [{ query }, user('ann')];
    const scanned: string[] = [];
    for await (const items of t.store.scan({ filter }, caller)) scanned.push(...items.map(({ id }) => id));
    let after;
    for (let start = 0; start < Math.min(scanned.length + 1, 40); start += 10) {
      const page = await t.store.page({ filter, first: 10, after }, caller);
      expect(
        page.edges.map(({ node }) => node.id),
        query,
      ).toEqual(scanned.slice(start, start + 10));
      expect(page.hasNextPage, query).toBe(scanned.length > start + 10);
      after = page.edges.at(-1)?.cursor;
    }
  }
}

test("DuckDB's index of words gives the pages of a scan, whatever has changed since it was built", async () => {
  await t.write(Array.from({ length: COUNT }, (_, n) => item(n)));
  await indexed(COUNT);
  await expectPagesToAgreeWithScans();

  // The newest rows go first: their serial numbers, which the index covers, must not be given again.
  await t.store.delete({ ids: [item(COUNT - 1).id, item(COUNT - 2).id, '10003'] }, UNRESTRICTED);
  await t.write([item(77, 'fresh'), item(1, 'fresh all mod3 rare77'), feature('0', { name: 'all mod4' })]);
  await expectPagesToAgreeWithScans();

  await t.write(Array.from({ length: COUNT }, (_, n) => item(n, `all fresh mod${n % 6}`)));
  await indexed(COUNT + 1);
  await expectPagesToAgreeWithScans();
});
