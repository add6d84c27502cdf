import { expect, test } from 'vitest';
import { UNRESTRICTED } from '../../../src/base/caller.js';
import { failure, feature, type Fixture } from './fixture.js';

export function paging(t: Fixture) {
  const page = (first: number, after?: string, sort?: string) =>
    t.store.page({ first, after, sort }, UNRESTRICTED);

  test("GBDX's sorts use whole values, put missing ones last, and break ties by id", async () => {
    await t.write([
      feature('a', {
        item_type: 'b z',
        item_date: '2003-01-01',
        ingest_source: 'y',
        attributes: { name: 'Ann', n: 10 },
      }),
      feature('b', { item_type: 'b', item_date: '2001-01-01', ingest_source: 'x', attributes: { n: 9 } }),
      feature('c', { item_date: '2003-01-01', ingest_source: 'x', attributes: { name: 'Zed', n: [2, 30] } }),
      feature('d', {
        item_type: 'a',
        item_date: '2002-01-01',
        ingest_source: 'x',
        attributes: { name: 'Bob' },
      }),
    ]);
    const order = async (sort: string) => (await t.ids({}, sort)).join('');
    expect(await order('item_type')).toBe('dbac');
    expect(await order('item_type:desc')).toBe('abdc');
    expect(await order('item_date:desc')).toBe('acdb');
    expect(await order('ingest_source:asc,attributes.name:desc')).toBe('cdba');
    expect(await order('attributes.n')).toBe('cbad');
    expect(await order(' attributes.n_int : DESC ')).toBe('cabd');
    expect(await order('id:desc')).toBe('dcba');
  });

  test('ids go by code point, in pages and in scans', async () => {
    const ids = ['B', 'a', 'é', '\uff5e', '\u{1f600}'];
    await t.write(ids.toReversed().map((id) => feature(id)));
    expect(await t.ids()).toEqual(ids);
    for await (const items of t.store.scan({}, UNRESTRICTED)) expect(items.map(({ id }) => id)).toEqual(ids);
  });

  test('a cursor outlives its item, and writes between pages neither repeat nor drop another', async () => {
    await t.write([...'abcde'].map((id) => feature(id, { n: 1 })));
    const first = await page(2, undefined, 'attributes.n');
    expect([first.hasNextPage, first.hasPreviousPage, await first.totalCount()]).toEqual([true, false, 5]);
    await t.store.delete({ ids: ['b'] }, UNRESTRICTED);
    await t.write([feature('a', { n: 1 }), feature('0', { n: 1 })]);
    const second = await page(3, first.edges[1].cursor, 'attributes.n');
    expect(second.edges.map(({ node }) => node.id)).toEqual([...'cde']);
    expect([second.hasNextPage, second.hasPreviousPage, await second.totalCount()]).toEqual([false, true, 5]);
    const empty = await page(0);
    expect([empty.edges, empty.hasNextPage, await empty.totalCount()]).toEqual([[], true, 5]);
  });

  test('a cursor of another sort, and a sort that is misspelt, are refused', async () => {
    await t.write([feature('a', { name: 'x' })]);
    const { cursor } = (await page(1, undefined, 'name')).edges[0];
    for (const [after, sort] of [[cursor, 'name:desc'], [cursor], ['nonsense']]) {
      await expect(page(1, after, sort)).rejects.toMatchObject(failure('BAD_USER_INPUT', /not a cursor/));
    }
    await expect(page(1, undefined, 'name:up')).rejects.toThrow(/field:asc or field:desc/);
    await expect(page(1, undefined, 'item_dat')).rejects.toThrow(/Did you mean "item_date"/);
  });

  test('a scan gives every item as it stood when it began', async () => {
    await t.write(Array.from({ length: 4500 }, (_, n) => feature(`${n}`, { n })));
    const seen: unknown[] = [];
    for await (const items of t.store.scan({ sort: 'attributes.n:desc' }, UNRESTRICTED)) {
      await t.store.delete({ filter: { query: '*' } }, UNRESTRICTED);
      seen.push(...items.map(({ attributes }) => attributes.n));
    }
    expect(seen).toEqual(Array.from({ length: 4500 }, (_, n) => 4499 - n));
  });
}
