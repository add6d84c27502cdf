import { expect, test, vi } from 'vitest';
import { sql } from '../../../src/store/sql.js';
import type { Fixture } from './fixture.js';

export function database(t: Fixture) {
  test('a transaction that throws keeps nothing', async () => {
    const failing = t.database.transaction(async (session) => {
      await session.query(sql`INSERT INTO listings VALUES ('a', 'b', ${2 ** 50})`);
      expect(await session.query(sql`SELECT used_at FROM listings`)).toEqual([{ used_at: 2 ** 50 }]);
      throw new Error('changed my mind');
    });
    await expect(failing).rejects.toThrow('changed my mind');
    expect(await t.database.query(sql`SELECT * FROM listings`)).toEqual([]);
  });

  test('statements that change one row at once all take effect', async () => {
    await Promise.all(
      Array.from({ length: 20 }, () =>
        t.database.query(
          sql`INSERT INTO listings VALUES ('counter', '', 1) ON CONFLICT (id) DO UPDATE SET used_at = listings.used_at + 1`,
        ),
      ),
    );
    expect(await t.database.query(sql`DELETE FROM listings RETURNING used_at`)).toEqual([{ used_at: 20 }]);
  });

  test('an abort stops a long statement with its reason', async () => {
    const leaving = new AbortController();
    const long = sql`SELECT count(*) FROM generate_series(1, 200000) AS a(n), generate_series(1, 200000) AS b(n) WHERE a.n + b.n = 1`;
    setTimeout(() => leaving.abort(new Error('the client left')), 100);
    await expect(t.database.query(long, leaving.signal)).rejects.toThrow('the client left');
  });

  test('a stream that fails midway throws, and does not just end', async () => {
    const failing = sql`SELECT CAST(CASE WHEN n < 400000 THEN '1' ELSE 'x' END AS INTEGER) FROM generate_series(1, 400000) AS a(n)`;
    let rows = 0;
    const read = async () => {
      for await (const batch of t.database.stream(failing)) rows += batch.length;
    };
    await expect(read()).rejects.toThrow();
    expect(rows).toBeGreaterThan(0);
  });

  test('streams that are left early give their connections back', async () => {
    for (let round = 0; round < 20; round++) {
      for await (const rows of t.database.stream(sql`SELECT * FROM generate_series(1, 10000)`)) {
        expect(rows.length).toBeLessThan(10_000);
        break;
      }
    }
  });

  test("a notice reaches its channel's listeners until they stop", async () => {
    const heard: unknown[] = [];
    const stop = await t.database.listen('a', (text) => heard.push(['a', text]));
    await t.database.listen('b', (text) => heard.push(['b', text]));
    await t.database.notify('a', 'one\ntwo');
    await vi.waitFor(() => expect(heard).toHaveLength(1));
    stop();
    await t.database.notify('a', 'unheard');
    await t.database.notify('b', '');
    await vi.waitFor(() =>
      expect(heard).toEqual([
        ['a', 'one\ntwo'],
        ['b', ''],
      ]),
    );
  });
}
