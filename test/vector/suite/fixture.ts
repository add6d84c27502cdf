import { afterAll, beforeAll, beforeEach, expect } from 'vitest';
import { UNRESTRICTED, type Caller } from '../../../src/base/caller.js';
import { defaultLimits } from '../../../src/base/limit.js';
import type { Database } from '../../../src/store/database.js';
import { openDatabase } from '../../../src/store/open.js';
import type { Filter } from '../../../src/vector/filter.js';
import { VECTOR_LIMITS, type VectorLimits } from '../../../src/vector/limits.js';
import { ItemStore } from '../../../src/vector/store.js';
import { writeFeatures } from '../../../src/vector/write.js';
import { scratch } from '../../support/files.js';

export const LIMITS = defaultLimits(VECTOR_LIMITS);

export function feature(id: string, properties: object = {}, geometry: object | string = 'POINT (0 0)') {
  return { type: 'Feature', id, geometry, properties };
}

export function user(id: string, ...groups: string[]): Caller {
  return { id, groups, scopes: ['read', 'write'] };
}

/** A store, and short ways to use it. */
export function using(database: Database, limits: Partial<VectorLimits> = {}) {
  const store = new ItemStore(database, 'items', { ...LIMITS, ...limits });
  return {
    store,
    database,
    write: (features: unknown, index = 'test', caller = UNRESTRICTED) =>
      writeFeatures(store, index, features, caller),
    /** The ids that a query or a filter finds, in order. */
    async ids(search: string | Filter = {}, sort?: string, caller = UNRESTRICTED) {
      const filter = typeof search === 'string' ? { query: search } : search;
      return (await store.page({ filter, sort, first: 5000 }, caller)).edges.map(({ node }) => node.id);
    },
    aggregate: (
      aggs: string,
      more: { filter?: Filter; count?: number; timeZone?: string } = {},
      caller = UNRESTRICTED,
    ) => store.aggregate({ aggs, count: 10, ...more }, caller),
    /** The keys and counts of one level of buckets. */
    async buckets(aggs: string, timeZone?: string) {
      const [{ buckets }] = await store.aggregate({ aggs, count: 100, timeZone }, UNRESTRICTED);
      return buckets!.map(({ key, count }) => [key, count]);
    },
  };
}

export type Fixture = ReturnType<typeof using>;

/** One database for the test file, emptied before each test: DuckDB, or PostgreSQL at the address given. */
export function fixture(address?: () => Promise<string>) {
  const shared = {} as Fixture;
  beforeAll(
    async () =>
      void Object.assign(shared, using(await openDatabase({ data: scratch(), database: await address?.() }))),
  );
  beforeEach(async () => void (await shared.store.delete({ filter: { query: '*' } }, UNRESTRICTED)));
  afterAll(() => shared.database.close());
  return shared;
}

export function failure(code: string, message: RegExp) {
  return { code, message: expect.stringMatching(message) };
}
