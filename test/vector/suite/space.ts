import { expect, test } from 'vitest';
import { UNRESTRICTED } from '../../../src/base/caller.js';
import { parseGeometry } from '../../../src/geo/geometry/parse.js';
import type { Filter } from '../../../src/vector/filter.js';
import { failure, feature, type Fixture } from './fixture.js';

const shapes = (named: Record<string, string>) =>
  Object.entries(named).map(([id, wkt]) => feature(id, {}, wkt));

export function space(t: Fixture) {
  async function relations(filter: Filter) {
    const found: Record<string, string> = {};
    for (const relation of ['INTERSECTS', 'WITHIN', 'CONTAINS', 'DISJOINT'] as const) {
      found[relation] = (await t.ids({ ...filter, relation })).join(' ');
    }
    return found;
  }

  test('the four relations are exact, for a box and for the same shape as a polygon', async () => {
    await t.write(
      shapes({
        around: 'POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))',
        corner: 'POINT (4 4)',
        crossing: 'LINESTRING (1 3, 8 3)',
        hole: 'POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (1 1, 5 1, 5 5, 1 5, 1 1))',
        inside: 'POINT Z (3 3 100)',
        passing: 'LINESTRING (3 6, 6 3)',
        same: 'POLYGON ((2 2, 4 2, 4 4, 2 4, 2 2))',
      }),
    );
    const expected = {
      INTERSECTS: 'around corner crossing inside same',
      WITHIN: 'corner inside same',
      CONTAINS: 'around same',
      DISJOINT: 'hole passing',
    };
    expect(await relations({ bbox: [2, 2, 4, 4] })).toEqual(expected);
    expect(await relations({ geometry: parseGeometry('POLYGON ((2 2, 4 2, 4 4, 2 4, 2 2))') })).toEqual(
      expected,
    );
    expect(await t.ids({ bbox: [3, 3, 3, 3], relation: 'CONTAINS' })).toEqual([
      'around',
      'crossing',
      'inside',
      'same',
    ]);
  });

  test('a collection of neighbours covers what lies across their border', async () => {
    await t.write(
      shapes({
        across: 'POLYGON ((1 0, 3 0, 3 1, 1 1, 1 0))',
        out: 'LINESTRING (1 1, 5 1)',
        spur: 'LINESTRING (3 2, 6 2)',
      }),
    );
    const geometry = parseGeometry(
      'GEOMETRYCOLLECTION (MULTIPOLYGON (((0 0, 2 0, 2 2, 0 2, 0 0))), POLYGON ((2 0, 4 0, 4 2, 2 2, 2 0)), LINESTRING (4 2, 7 2))',
    );
    expect(await t.ids({ geometry, relation: 'WITHIN' })).toEqual(['across', 'spur']);
  });

  test('a self-intersecting polygon is stored as it is, and searched by its two lobes', async () => {
    const [{ geometry }] = await t.write(shapes({ bowtie: 'POLYGON ((0 0, 4 4, 4 0, 0 4, 0 0))' }));
    expect((await t.store.get(['bowtie'], UNRESTRICTED))[0]!.geometry).toEqual(geometry);
    expect(await relations({ bbox: [1.8, 0, 2.2, 1] })).toMatchObject({ DISJOINT: 'bowtie' });
    expect(await relations({ bbox: [0, 1.5, 1, 2.5] })).toMatchObject({ CONTAINS: 'bowtie' });
    expect(await relations({ bbox: [3, 1.5, 4, 2.5] })).toMatchObject({ CONTAINS: 'bowtie' });
    expect(await relations({ geometry })).toMatchObject({ WITHIN: 'bowtie', CONTAINS: 'bowtie' });
  });

  test('a footprint from 179 E to 179 W has those bounds, and no match at longitude 0', async () => {
    await t.write(
      shapes({
        cut: 'MULTIPOLYGON (((179 0, 180 0, 180 1, 179 1, 179 0)), ((-180 0, -179 0, -179 1, -180 1, -180 0)))',
      }),
    );
    expect((await t.store.indices({}, UNRESTRICTED))[0].bounds).toEqual([179, 0, -179, 1]);
    expect((await t.aggregate('geo_bounds'))[0].bounds).toEqual([179, 0, -179, 1]);
    expect(await t.ids({ bbox: [-1, 0, 1, 1] })).toEqual([]);

    await t.write(shapes({ east: 'POINT (175 0)', middle: 'POINT (0 0)', west: 'POINT (-175 0)' }));
    expect(await relations({ bbox: [170, -5, -170, 5] })).toEqual({
      INTERSECTS: 'cut east west',
      WITHIN: 'cut east west',
      CONTAINS: '',
      DISJOINT: 'middle',
    });
    expect(await t.ids({ bbox: [179.5, 0.2, -179.5, 0.8], relation: 'CONTAINS' })).toEqual(['cut']);
  });

  test("near measures on the globe to an item's nearest point", async () => {
    await t.write(
      shapes({
        area: 'POLYGON ((10 10, 20 10, 20 20, 10 20, 10 10))',
        line: 'LINESTRING (-60 60, 60 60)',
        pole: 'POINT (100 89.5)',
        west: 'POINT (-179.5 0)',
      }),
    );
    // A degree of a great circle is 111,195 m.
    for (const [lon, lat, id] of [
      [15, 9, 'area'],
      [0, 59, 'line'],
      [-80, 89.5, 'pole'],
      [179.5, 0, 'west'],
    ] as const) {
      expect(await t.ids({ near: { lon, lat, meters: 111_200 } })).toEqual([id]);
      expect(await t.ids({ near: { lon, lat, meters: 111_190 } })).toEqual([]);
    }
    expect(await t.ids({ near: { lon: 15, lat: 15, meters: 0 } })).toEqual(['area']);
    expect(await t.ids({ near: { lon: 0, lat: 0, meters: 1e9 } })).toHaveLength(4);
  });

  test('a filter off the globe gets a hint', async () => {
    await expect(t.ids({ bbox: [39, -106, 40, -105] })).rejects.toMatchObject(
      failure('BAD_USER_INPUT', /swapped/),
    );
    await expect(t.ids({ geometry: parseGeometry('POINT (5e5 4e6)') })).rejects.toThrow(/projected/);
    await expect(t.ids({ near: { lon: 0, lat: 0, meters: -1 } })).rejects.toThrow(/0 or more/);
  });

  test('a page of an area has its first ids, whether the area holds few items or thousands', async () => {
    const ids = Array.from({ length: 3000 }, (_, n) => String(9999 - n));
    await t.write(ids.map((id, n) => feature(id, {}, `POINT (${n / 100} 0)`)));
    for (const count of [5, 1010, 1011, 1012, 3000]) {
      const filter: Filter = { bbox: [0, -1, (count - 0.5) / 100, 1] };
      const { edges } = await t.store.page({ filter, first: 10 }, UNRESTRICTED);
      expect(edges.map(({ node }) => node.id)).toEqual(ids.slice(0, count).reverse().slice(0, 10));
    }
  });

  test('many geometries get their newest intersecting items for the statements of one', async () => {
    const scene = (id: string, wkt: string) => feature(id, { item_date: `${id}-01-01` }, wkt);
    await t.write([
      scene('2001', 'POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))'),
      scene('2002', 'POLYGON ((0 0, 9 0, 0 9, 0 0))'),
      scene('2003', 'POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))'),
    ]);
    const places = ['POINT (1 1)', 'POINT (8 8)', 'POINT (20 20)'].map(parseGeometry);
    const before = t.database.statements;
    const lists = await t.store.intersecting(Array(300).fill(places).flat(), 2, UNRESTRICTED);
    expect(lists.slice(-3).map((list) => list.map(({ id }) => id))).toEqual([['2003', '2002'], ['2001'], []]);
    expect(t.database.statements - before).toBeLessThan(12);
  });
}
