import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UNRESTRICTED } from '../../../src/base/caller.js';
import { toItem } from '../../../src/vector/feature.js';
import { toFeature } from '../../../src/vector/formats/geoJson.js';
import { ItemStore } from '../../../src/vector/store.js';
import { failure, feature, LIMITS, type Fixture } from './fixture.js';

const DEFAULTS = { index: () => 'vector-bulk', now: '2020-01-01T00:00:00Z', ingestSource: 'test' };
const batch = (...features: object[]) => features.map((one) => toItem(one, DEFAULTS));

export function writing(t: Fixture) {
  const get = async (id: string) => (await t.store.get([id], UNRESTRICTED))[0];

  test('standard properties are kept as such, others become attributes, and the rest get defaults', async () => {
    const before = Date.now();
    const [written] = await t.write(
      { geometry: 'POINT (1 2)', properties: { name: 7, item_type: 'Road', lanes: 2, access: 'private' } },
      'roads',
    );
    expect(await get(written.id)).toMatchObject({
      index: 'vector-roads',
      geometry: { type: 'Point', coordinates: [1, 2] },
      name: '7',
      itemType: ['Road'],
      attributes: { lanes: 2, access: 'private' },
      ingestSource: 'api',
      originalCrs: 'EPSG:4326',
      access: null,
    });
    expect(Date.parse(written.itemDate)).toBeGreaterThanOrEqual(before);
  });

  test('any text, number and JSON comes back unchanged, and is found by its value', async () => {
    const text = fc.string({
      unit: fc.oneof(
        fc.constantFrom(...'\0\x01\x02\x03\x04\x07\x10\t\r\n"\'\\,%_.N'),
        fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
      ),
    });
    const number = fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.double({ noNaN: true, min: -200, max: 200 }),
      fc.maxSafeInteger(),
    );
    const quote = (value: string) => `"${value.replace(/["\\]/g, '\\$&')}"`;
    await fc.assert(
      fc.asyncProperty(text, number, fc.jsonValue({ maxDepth: 2 }), async (name, n, json) => {
        const attributes = JSON.parse(JSON.stringify({ n, json, [`k${name}k`]: name }));
        const [written] = await t.write(feature('a', { name, source: name, attributes }));
        const read = (await get('a'))!;
        expect(toFeature(read)).toEqual(toFeature(written));
        expect(read.attributes).toEqual(attributes);
        const field = `attributes.k${name.replace(/./gsu, '\\$&')}k_raw`;
        expect(
          await t.ids(`source:${quote(name)} AND ${field}:${quote(name)} AND attributes.n_dbl:"${n}"`),
        ).toEqual(['a']);
        expect(await t.buckets('terms:source')).toEqual([[name, 1]]);
      }),
      { numRuns: 40 },
    );
  });

  test('a line of several megabytes, with a word longer than any index takes, is stored', async () => {
    const ring = Array.from({ length: 150_000 }, (_, i) => [Math.cos(i / 23_874), Math.sin(i / 23_874)]);
    const geometry = { type: 'Polygon', coordinates: [[...ring, ring[0]]] };
    const text = Array.from({ length: 3000 }, (_, i) => (i * 7919).toString(36)).join('');
    await t.write([feature('a', { text }, geometry), feature('b')]);
    expect(await get('a')).toMatchObject({ text, geometry });
    expect(await t.ids(`text:${text}`)).toEqual(['a']);
  });

  test('an id is unique across indices, and the last feature with it wins', async () => {
    await t.write([feature('a', { name: 'first' })], 'one');
    await t.write(
      [feature('a', { name: 'second' }), { ...feature('', { id: 'a', name: 'third' }), id: undefined }],
      'two',
    );
    expect(await t.ids()).toEqual(['a']);
    expect(await get('a')).toMatchObject({ name: 'third', index: 'vector-two' });
    expect(await t.ids('first OR second')).toEqual([]);
  });

  test('writers of one id at the same time leave one item', async () => {
    await Promise.all(Array.from({ length: 8 }, (_, n) => t.write([feature('a', { n }), feature(`b${n}`)])));
    expect(await t.store.count({}, UNRESTRICTED)).toBe(9);
  });

  test.each([
    [feature('b', {}, 'POINT (40 -105)'), /out of range.*swapped/],
    [feature('b', {}, 'POINT (500000 4000000)'), /projected/],
    [
      feature(
        'b',
        {},
        {
          type: 'Polygon',
          coordinates: [
            [
              [0, 0],
              [1, 0],
              [1, 1],
            ],
          ],
        },
      ),
      /not closed/,
    ],
    [{ type: 'Feature', geometry: null }, /no geometry/],
    [feature('b', { item_date: '2017-02-30' }), /item_date.*2017-02-30/],
    [feature('b', { cars_int: 'many' }), /cars_int.*number.*many/],
    [feature('b', { access: { user: ['ann'] } }), /"users" and "groups"/],
    [feature('tab\t'), /control characters/],
    [{ type: 'Point', coordinates: [0, 0] }, /Expected a GeoJSON Feature/],
  ])('an invalid feature fails the whole write and is named by its number: %#', async (invalid, cause) => {
    const writing = t.write([feature('a'), invalid]);
    await expect(writing).rejects.toMatchObject(failure('BAD_USER_INPUT', /^Feature 2 /));
    await expect(writing).rejects.toThrow(cause);
    expect(await t.ids()).toEqual([]);
  });

  test('a load is unseen until it ends, blocks no other write meanwhile, and replaces what they wrote', async () => {
    async function* batches() {
      yield batch(feature('a', { name: 'early' }), feature('b', { name: 'loaded' }));
      await t.write([feature('b', { name: 'meanwhile' }), feature('c')]);
      expect(await t.ids()).toEqual(['b', 'c']);
      yield batch();
      yield batch(feature('a', { name: 'loaded' }));
    }
    await t.store.load(batches(), UNRESTRICTED);
    expect(await t.ids()).toEqual(['a', 'b', 'c']);
    expect(await t.ids('loaded')).toEqual(['a', 'b']);
  });

  test('a load whose source fails, or that is aborted, keeps nothing', async () => {
    const leaving = new AbortController();
    async function* batches(trouble: () => unknown) {
      yield batch(feature('a'));
      await trouble();
      yield batch(feature('b'));
    }
    const unreadable = Object.assign(new Error('unreadable'), { code: 'ENOENT' });
    await expect(
      t.store.load(
        batches(() => Promise.reject(unreadable)),
        UNRESTRICTED,
      ),
    ).rejects.toBe(unreadable);
    await expect(
      t.store.load(
        batches(() => leaving.abort(new Error('cancelled'))),
        UNRESTRICTED,
        leaving.signal,
      ),
    ).rejects.toThrow('cancelled');
    expect(await t.ids()).toEqual([]);
  });

  test('a delete takes ids, a filter or both, and refuses to have neither', async () => {
    await t.write(['a', 'b', 'c', 'd'].map((id) => feature(id, { name: id < 'c' ? 'low' : 'high' })));
    for (const none of [
      {},
      { ids: [] },
      { filter: { relation: 'DISJOINT' as const, query: ' ', index: ' , ' } },
    ]) {
      await expect(t.store.delete(none, UNRESTRICTED)).rejects.toMatchObject(
        failure('BAD_USER_INPUT', /needs "ids"/),
      );
    }
    expect(await t.store.delete({ ids: [], filter: { query: '*' } }, UNRESTRICTED)).toBe(0);
    expect(await t.store.delete({ ids: ['a', 'c'], filter: { query: 'low' } }, UNRESTRICTED)).toBe(1);
    expect(await t.store.delete({ ids: ['b', 'nothing', 'c\x01d', '\0'] }, UNRESTRICTED)).toBe(1);
    expect(
      await t.store.delete(
        { filter: { query: 'id:c', geometry: { type: 'Point', coordinates: [0, 0] } } },
        UNRESTRICTED,
      ),
    ).toBe(1);
    expect(await t.ids()).toEqual(['d']);
  });

  test('an index lists its count, bounds and fields, and goes with its last item', async () => {
    await t.write(
      [
        feature('a', { size: 1, tags: { colour: ['red'] } }),
        feature(
          'b',
          { size: 'large', seen_date: '2020-01-01', ingest_attributes: { run: 1 } },
          'LINESTRING (1 2, 3 4)',
        ),
      ],
      'one',
    );
    await t.write(feature('c'), 'two');
    await t.store.delete({ filter: { index: 'two' } }, UNRESTRICTED);
    const [{ fields, ...index }, ...others] = await t.store.indices({}, UNRESTRICTED);
    expect([index, others]).toEqual([{ name: 'vector-one', count: 2, bounds: [0, 0, 3, 4] }, []]);
    expect(fields.map(({ name, type }) => `${name} ${type}`).filter((field) => field.includes('.'))).toEqual([
      'attributes.seen_date date',
      'attributes.size number',
      'attributes.size text',
      'attributes.tags.colour text',
      'ingest_attributes.run number',
    ]);
  });

  test("the catalog's table is apart from the items, and keeps a payload", async () => {
    const records = new ItemStore(t.database, 'records', LIMITS);
    await records.write(
      [{ ...toItem(feature('a'), DEFAULTS), payload: { files: ['secret'] } }],
      UNRESTRICTED,
    );
    expect((await records.get(['a'], UNRESTRICTED))[0]!.payload).toEqual({ files: ['secret'] });
    expect(await records.count({ query: 'secret' }, UNRESTRICTED)).toBe(0);
    expect(await t.ids()).toEqual([]);
  });
}
