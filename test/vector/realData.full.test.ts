import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { UNRESTRICTED } from '../../src/base/caller.js';
import { parseGeometry } from '../../src/geo/geometry/parse.js';
import { download, DOWNLOADS, type DownloadFormat } from '../../src/vector/formats/download.js';
import { toFeature } from '../../src/vector/formats/geoJson.js';
import { vectorTile } from '../../src/vector/tiles/tile.js';
import { scratch, shared } from '../support/files.js';
import { postgres } from '../support/postgres.js';
import { run } from '../support/python.js';
import { feature, fixture } from './suite/fixture.js';

const read = (name: string): any[] =>
  JSON.parse(readFileSync(shared(`data/vectors/${name}.geojson`), 'utf8')).features;

const GEOS = {
  INTERSECTS: 'ST_Intersects(g, q)',
  CONTAINS: 'ST_Covers(g, q)',
  WITHIN: 'ST_Covers(q, g)',
  DISJOINT: 'ST_Disjoint(g, q)',
};

let peer: Awaited<ReturnType<typeof postgres>>;

beforeAll(async () => {
  peer = await postgres();
  await peer.query('CREATE EXTENSION postgis; CREATE TABLE shapes (id TEXT COLLATE "C", g geometry)');
});

async function givePeer(features: any[]) {
  await peer.query('TRUNCATE shapes');
  await peer.query(
    `INSERT INTO shapes SELECT f->>'id', ST_GeomFromGeoJSON(f->'geometry') FROM json_array_elements($1) f`,
    [JSON.stringify(features)],
  );
}

describe.each(['DuckDB', 'PostgreSQL'])('on %s', (name) => {
  const t = fixture(name === 'DuckDB' ? undefined : () => peer.createDatabase());

  /** Compares the four relations with GEOS's, and gives how many items each found. */
  async function expectRelations(geometry: any) {
    const lists = Object.entries(GEOS).map(
      ([relation, test]) =>
        `coalesce(array_agg(id ORDER BY id) FILTER (WHERE ${test}), '{}') AS "${relation}"`,
    );
    const [expected] = await peer.query(`SELECT ${lists} FROM shapes, ST_GeomFromGeoJSON($1::text) q`, [
      JSON.stringify(geometry),
    ]);
    for (const relation of Object.keys(GEOS) as (keyof typeof GEOS)[]) {
      expect(await t.ids({ geometry, relation }), `${relation} ${JSON.stringify(geometry)}`).toEqual(
        expected[relation],
      );
    }
    return Object.values<string[]>(expected).map((ids) => ids.length);
  }

  test("the Elasticsearch walkthrough's figures come out on its teams", async () => {
    await t.write(read('baseball-teams'), 'teams');
    const [titles, national] = ['attributes.world_series_champions', 'attributes.league:National'];
    const queries = [
      '*',
      `${titles}:>=1`,
      `${titles}:[2 TO 5]`,
      `${national} AND ${titles}:[2 TO 5]`,
      `${titles}:<=0`,
    ];
    // The walkthrough prints 24 teams with a title, and a National mean of 3.33; its own data gives 23 and 3.2.
    expect(await Promise.all(queries.map((query) => t.store.count({ query }, UNRESTRICTED)))).toEqual([
      30, 23, 14, 7, 7,
    ]);
    const one = async (aggs: string, query = '*') => (await t.aggregate(aggs, { filter: { query } }))[0];
    expect(await t.aggregate(`avg:${titles},max:${titles},min:${titles}`)).toMatchObject([
      { value: 3.8 },
      { value: 27 },
      { value: 0 },
    ]);
    expect((await one(`avg:${titles}`, national)).value).toBe(3.2);
    expect((await one(`avg:${titles}`, 'attributes.league:American')).value).toBe(4.4);
    expect((await one(`stats:${titles}`)).stats).toEqual({ count: 30, min: 0, max: 27, avg: 3.8, sum: 114 });

    const near = async (meters: number) =>
      (
        await t.store.page(
          { filter: { near: { lon: -90.259495, lat: 38.651522, meters } }, sort: 'name', first: 30 },
          UNRESTRICTED,
        )
      ).edges.map(({ node }) => node.name);
    expect(await near(20_000)).toEqual(['Cardinals']);
    expect(await near(500_000)).toEqual(['Cardinals', 'Cubs', 'Royals', 'White Sox']);

    // From San Francisco to Boston, and Miami to Seattle; then Kansas City to Cleveland and Minneapolis.
    const degrees = (values?: number[] | null) => values!.map(Math.round);
    expect(degrees((await one('geo_bounds')).bounds)).toEqual([-122, 26, -71, 48]);
    expect(
      degrees((await one('geo_bounds', '+attributes.league:American +attributes.division:Central')).bounds),
    ).toEqual([-94, 39, -82, 45]);
    // Elasticsearch rounds its points as it stores them.
    expect((await one('geo_centroid')).centroid!.coordinates).toEqual([
      expect.closeTo(-92.48515307, 5),
      expect.closeTo(38.17771243, 5),
    ]);
    // Southern Maryland.
    expect(
      degrees(
        (await one('geo_centroid', '+attributes.league:American +attributes.division:East')).centroid!
          .coordinates,
      ),
    ).toEqual([-77, 39]);
  });

  test("GBDX's own items go in and come out unchanged", async () => {
    const features = read('gbdx-vector-items');
    await t.write(features);
    const items = await t.store.get(
      features.map(({ properties }) => properties.id),
      UNRESTRICTED,
    );
    expect(items.map((item) => toFeature(item!))).toEqual(features);
  });

  test("on GBDX's catalog footprints, relations, centroids and geohashes are those of GEOS and PostGIS", async () => {
    const features = read('gbdx-catalog-records');
    await Promise.all([t.write(features), givePeer(features)]);
    const shapes = await peer.query(`
      SELECT ST_AsGeoJSON(unnest(ARRAY[g, ST_Buffer(g, 0.3), ST_PointOnSurface(g), ST_Buffer(ST_Centroid(g), 0.01), ST_Boundary(g)]), 17) AS json
      FROM (SELECT g FROM shapes ORDER BY md5(id) LIMIT 2) AS some_shapes`);
    const found = [0, 0, 0, 0];
    for (const { json } of shapes)
      (await expectRelations(parseGeometry(json))).forEach((count, n) => (found[n] += count));
    expect(Math.min(...found)).toBeGreaterThan(5);

    const cells = await peer.query(
      `SELECT ST_GeoHash(ST_Centroid(g), 5) COLLATE "C" AS key, count(*)::int FROM shapes GROUP BY 1 ORDER BY 2 DESC, 1`,
    );
    expect((await t.aggregate('geohash:5', { count: 5000 }))[0].buckets).toMatchObject(cells);
  });

  test('on a small grid, where shapes often touch, relations and centroids are those of GEOS', async () => {
    const position = fc.tuple(fc.nat(5), fc.nat(5));
    const path = (minLength: number) =>
      fc.uniqueArray(position, { minLength, maxLength: 4, selector: String });
    const rings = path(3).map((ring) => [[...ring, ring[0]]]);
    const frame = [
      [0, 0],
      [5, 0],
      [5, 5],
      [0, 5],
      [0, 0],
    ];
    const kinds = {
      Point: position,
      MultiPoint: path(1),
      LineString: path(2),
      MultiLineString: fc.tuple(path(2), path(2)),
      Polygon: fc.oneof(
        rings,
        rings.map(([hole]) => [frame, hole]),
      ),
      MultiPolygon: fc.tuple(rings, rings),
    };
    const geometry = fc.oneof(
      ...Object.entries(kinds).map(([type, coordinates]) =>
        fc.record({ type: fc.constant(type), coordinates: coordinates as fc.Arbitrary<any> }),
      ),
    );
    const all = fc.sample(geometry, { numRuns: 400, seed: 5 }).map((one, n) => feature(`${n}`, {}, one));
    await givePeer(all);
    // GEOS relates only valid shapes, and lines that cross only at points which a double can hold.
    await peer.query('DELETE FROM shapes WHERE NOT ST_IsValid(g, 0) OR NOT ST_IsSimple(g)');
    const valid = (await peer.query('SELECT id FROM shapes')).map(({ id }) => all[id]);
    await t.write(valid);
    for (const { geometry } of valid.slice(0, 40)) await expectRelations(geometry);

    const centres = await peer.query(
      'SELECT id, ST_X(ST_Centroid(g)) AS x, ST_Y(ST_Centroid(g)) AS y FROM shapes ORDER BY id',
    );
    const [{ buckets }] = await t.aggregate('terms:id;geo_centroid', { count: 400 });
    expect(buckets!.map(({ aggregations }) => aggregations[0].centroid!.coordinates)).toEqual(
      centres.map(({ x, y }) => [expect.closeTo(x, 10), expect.closeTo(y, 10)]),
    );
  });

  test('OGR reads every download, and a tile, with the count and area of the source', async () => {
    const source = shared('data/vectors/spacenet-atlanta-buildings.geojson');
    const folder = scratch();
    const plain = join(folder, 'source.geojson');
    await run('ogr2ogr', '-t_srs', 'EPSG:4326', plain, source);
    await t.write(JSON.parse(readFileSync(plain, 'utf8')));
    async function measure(file: string, ...options: string[]) {
      const lines = await run(
        'ogr2ogr',
        '-f',
        'CSV',
        '/vsistdout/',
        file,
        '-lco',
        'GEOMETRY=AS_WKT',
        ...options,
      );
      const shapes = lines.match(/(?<=^")(MULTI)?POLYGON[^"]*/gm);
      return (
        await peer.query(
          'SELECT count(*)::int, sum(ST_Area(ST_GeomFromText(wkt))) * 1e10 AS area FROM unnest($1::text[]) wkt',
          [shapes],
        )
      )[0];
    }
    const { count, area } = await measure(plain);
    expect(count).toBeGreaterThan(10);
    for (const format of Object.keys(DOWNLOADS) as DownloadFormat[]) {
      const file = join(folder, DOWNLOADS[format].file);
      writeFileSync(file, await text(download(t.store, {}, format, UNRESTRICTED)));
      expect(await measure(file), format).toEqual({ count, area: expect.closeTo(area, 2) });
    }

    const [lon, lat] = (await t.aggregate('geo_centroid'))[0].centroid!.coordinates;
    const [z, side] = [13, 2 ** 13];
    const [x, y] = [(lon + 180) / 360, (1 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / Math.PI) / 2].map(
      (share) => Math.floor(share * side),
    );
    const file = join(folder, `${z}-${x}-${y}.mvt`);
    writeFileSync(file, await vectorTile(t.store, {}, { z, x, y }, UNRESTRICTED));
    const tiled = await measure(
      file,
      '-oo',
      `Z=${z}`,
      '-oo',
      `X=${x}`,
      '-oo',
      `Y=${y}`,
      '-t_srs',
      'EPSG:4326',
    );
    expect([tiled.count, tiled.area / area]).toEqual([count, expect.closeTo(1, 1)]);
  });
});
