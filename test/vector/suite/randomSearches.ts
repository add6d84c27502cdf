import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { UNRESTRICTED } from '../../../src/base/caller.js';
import { feature, type Fixture } from './fixture.js';
import { aggregate, compare, KEYS, METRICS, properties, query, type Row } from './naive.js';

const ROWS: Row[] = fc
  .sample(properties, { numRuns: 120, seed: 3 })
  .map((row, n) => ({ ...row, id: `${100 + n}` }));

export function randomSearches(t: Fixture) {
  beforeEach(async () => void (await t.write(ROWS.map((row) => feature(row.id, row)))));

  test('random queries find what a naive evaluator finds', async () => {
    await fc.assert(
      fc.asyncProperty(query, async ({ text, test }) => {
        expect(await t.ids(text), text).toEqual(ROWS.filter(test).map(({ id }) => id));
      }),
      { numRuns: 250 },
    );
  });

  test('random nested aggregations give what a naive evaluator gives', async () => {
    const levels = fc.array(fc.constantFrom(...Object.keys(KEYS)), { maxLength: 2 });
    const last = fc.array(fc.constantFrom(...Object.keys({ ...KEYS, ...METRICS })), {
      minLength: 1,
      maxLength: 3,
    });
    await fc.assert(
      fc.asyncProperty(
        query,
        levels,
        last,
        fc.integer({ min: 1, max: 5 }),
        async ({ text, test }, levels, last, count) => {
          const aggs = [...levels, `(${last})`].join(';');
          expect(await t.aggregate(aggs, { filter: { query: text }, count }), aggs).toEqual(
            aggregate(ROWS.filter(test), levels, last, count),
          );
        },
      ),
      { numRuns: 60 },
    );
  });

  test('paging through a random sort gives every item once, in order', async () => {
    const key = fc.tuple(fc.constantFrom('name', 'item_date', 'attributes.n'), fc.boolean());
    await fc.assert(
      fc.asyncProperty(
        fc.array(key, { maxLength: 3 }),
        fc.integer({ min: 15, max: 60 }),
        async (keys, first) => {
          const sort = keys.map(([field, down]) => `${field}:${down ? 'desc' : 'asc'}`).join();
          const expected = keys.reduceRight((rows, [field, down]) => {
            const value = (row: Row) =>
              [row[field.replace('attributes.', '')]]
                .flat()
                .sort(compare)
                .at(down ? -1 : 0);
            const present = rows.filter((row) => value(row) !== undefined);
            present.sort((a, b) => compare(value(a), value(b)) * (down ? -1 : 1));
            return [...present, ...rows.filter((row) => value(row) === undefined)];
          }, ROWS);
          const ids: string[] = [];
          for (let after, more = true; more && ids.length <= ROWS.length;) {
            const { edges, hasNextPage } = await t.store.page({ sort, first, after }, UNRESTRICTED);
            ids.push(...edges.map(({ node }) => node.id));
            [after, more] = [edges.at(-1)!.cursor, hasNextPage];
          }
          expect(ids).toEqual(expected.map(({ id }) => id));
        },
      ),
      { numRuns: 15 },
    );
  });
}
