import { VectorTile } from '@mapbox/vector-tile';
import { parse as parseCsv } from 'csv-parse/sync';
import { PbfReader } from 'pbf';
import { beforeAll, expect, test } from 'vitest';
import { graphql } from '../../generated/index.js';
import type { VectorFilter, VectorFormat } from '../../generated/graphql.js';
import { client, serve } from '../../support/server.js';
import { AUTHENTICATED, bearer } from '../../support/tokens.js';
import { feature } from '../../vector/suite/fixture.js';

const WRITE = graphql(`
  mutation WriteTestItems($index: String!, $features: JSON!) {
    writeVectorItems(index: $index, features: $features) {
      id
      index
    }
  }
`);

const LINKS = graphql(`
  query ItemLinks($filter: VectorFilter, $sort: String, $format: VectorFormat! = GEOJSON) {
    vectorItems(filter: $filter, sort: $sort, first: 0) {
      tileUrl
      url(format: $format)
    }
  }
`);

let ann: ReturnType<typeof client>;
let bob: ReturnType<typeof client>;

beforeAll(async () => {
  const { url } = await serve({ flags: [...AUTHENTICATED, '--limit', 'tileFeatures=100'] });
  [ann, bob] = [client(url, await bearer('ann', 'admin')), client(url, await bearer('bob'))];
});

async function downloaded(filter: VectorFilter, format: VectorFormat, caller = ann) {
  const response = await fetch(
    (await caller.query(LINKS, { filter, format, sort: 'id:desc' })).vectorItems.url,
  );
  expect(response.status).toBe(200);
  return response.text();
}

async function tile(index: string, address: string, caller = ann) {
  const { tileUrl } = (await caller.query(LINKS, { filter: { index } })).vectorItems;
  const response = await fetch(tileUrl.replace('{z}/{x}/{y}', address));
  expect(response.headers.get('content-type')).toBe('application/vnd.mapbox-vector-tile');
  const layer = new VectorTile(new PbfReader(await response.arrayBuffer())).layers.items;
  return Array.from({ length: layer?.length ?? 0 }, (_, n) => {
    const found = layer.feature(n);
    return {
      ...found.properties,
      type: found.type,
      paths: found.loadGeometry().map((path) => path.map(({ x, y }) => [x, y])),
    } as Record<string, any>;
  });
}

test('an item is read back with all its fields', async () => {
  const properties = {
    name: 'Pond',
    item_type: 'Water',
    item_date: '2017-01-13T10:00:00+02:00',
    ingest_date: '2018-01-01',
    depth: 2,
  };
  await ann.query(WRITE, {
    index: 'fields',
    features: feature('pond', properties, 'POLYGON ((0 0, 4 0, 4 4, 0 0), (2 1, 3 2, 3 1, 2 1))'),
  });
  const { pond, absent } = await ann.query(
    graphql(`
      query ItemFields {
        pond: vectorItem(id: "pond") {
          index
          geomType
          name
          text
          itemType
          itemDate
          ingestSource
          originalCrs
          attributes
          ingestAttributes
          access {
            users
            groups
          }
          geoJson
          esriJson
        }
        absent: vectorItem(id: "absent") {
          id
        }
      }
    `),
  );
  expect(absent).toBeNull();
  expect(pond).toMatchObject({
    index: 'vector-fields',
    geomType: 'Polygon',
    text: null,
    itemType: ['Water'],
    itemDate: '2017-01-13T08:00:00.000Z',
    attributes: { depth: 2 },
    access: { users: ['_ALL_'], groups: ['_ALL_'] },
    geoJson: { type: 'Feature', id: 'pond', properties: { item_type: ['Water'], attributes: { depth: 2 } } },
    esriJson: {
      attributes: { id: 'pond', depth: 2, ingest_date: Date.UTC(2018, 0, 1) },
      geometry: {
        rings: [
          [
            [0, 0],
            [4, 4],
            [4, 0],
            [0, 0],
          ],
          [
            [2, 1],
            [3, 1],
            [3, 2],
            [2, 1],
          ],
        ],
        spatialReference: { wkid: 4326 },
      },
    },
  });
});

test('many items by id are fetched together', async () => {
  const before = await ann.metric('swath_sql_statements_total');
  await ann.query(`{ ${Array.from({ length: 100 }, (_, n) => `a${n}: vectorItem(id: "${n}") { id }`)} }`);
  // The rest of the server may run a few statements of its own meanwhile.
  expect((await ann.metric('swath_sql_statements_total')) - before).toSatisfy(
    (count: number) => count > 0 && count < 20,
  );
});

test('bad arguments get coded errors that say what is wrong', async () => {
  const search = (args: string) => ann.error(`{ vectorItems(${args}) { totalCount } }`);
  expect(await search('filter: {query: "a AND"}')).toMatchObject({ code: 'BAD_USER_INPUT', position: 6 });
  expect(await search('first: 5001')).toMatchObject({ code: 'LIMIT_EXCEEDED', limit: 'pageSize' });
  for (const [args, message] of [
    ['first: -1', /negative/],
    ['filter: {bbox: [0, 1, 2]}', /four numbers/],
    ['filter: {geometry: "POINT (1)"}', /position 9 of the WKT/],
    ['filter: {startDate: "yesterday"}', /not a date/],
    ['filter: {index: "Roads"}', /upper-case/],
  ] as const) {
    expect(await search(args)).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringMatching(message),
    });
  }
});

test('a download holds every match in order, in each format, and is whole when there is none', async () => {
  const features = Array.from({ length: 2500 }, (_, n) =>
    feature(
      `d${1000 + n}`,
      n ? { n } : { name: '=1+1', attributes: { name: 'a,"b"\nc', list: [1, 2], n: -1 } },
    ),
  );
  await ann.query(WRITE, { index: 'download', features });
  const [filter, none] = [{ index: 'download' }, { index: 'none' }];

  const collection = JSON.parse(await downloaded(filter, 'GEOJSON'));
  expect(collection.features.map(({ id }: any) => id)).toEqual(features.map(({ id }) => id).reverse());
  expect(
    (await downloaded(filter, 'GEOJSON_LINES'))
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual(collection.features);
  const esri = JSON.parse(await downloaded(filter, 'ESRI_JSON'));
  expect([esri.geometryType, esri.features.length]).toEqual(['esriGeometryPoint', 2500]);
  expect(esri.fields).toContainEqual({ name: 'n', alias: 'n', type: 'esriFieldTypeDouble' });
  const rows = parseCsv(await downloaded(filter, 'CSV'), { columns: true });
  expect(rows[2499]).toMatchObject({
    id: 'd1000',
    name: "'=1+1",
    'attributes.name': 'a,"b"\nc',
    list: '[1,2]',
    n: '-1',
    WKT: 'POINT (0 0)',
  });

  expect(JSON.parse(await downloaded(none, 'GEOJSON'))).toEqual({ type: 'FeatureCollection', features: [] });
  expect(JSON.parse(await downloaded(none, 'ESRI_JSON')).features).toEqual([]);
  expect(await downloaded(none, 'GEOJSON_LINES')).toBe('');
  expect(await downloaded(none, 'CSV')).toMatch(/^id,index,.*,WKT\r\n$/);
});

test('a filter too long for a URL still gets a short link', async () => {
  await ann.query(WRITE, { index: 'long', features: [feature('in'), feature('out', {}, 'POINT (0.9 0.9)')] });
  const ring = Array.from({ length: 2000 }, (_, n) => [Math.cos(n / 318.4), Math.sin(n / 318.4)]);
  const filter = { index: 'long', geometry: { type: 'Polygon', coordinates: [[...ring, ring[0]]] } };
  expect((await ann.query(LINKS, { filter })).vectorItems.url.length).toBeLessThan(500);
  expect(JSON.parse(await downloaded(filter, 'GEOJSON')).features).toMatchObject([{ id: 'in' }]);
});

test('a link shows what the caller who asked for it may see', async () => {
  await ann.query(WRITE, {
    index: 'private',
    features: [feature('hers', { access: { users: ['ann'] } }), feature('ours')],
  });
  for (const [caller, ids] of [
    [ann, ['hers', 'ours']],
    [bob, ['ours']],
  ] as const) {
    expect((await tile('private', '0/0/0', caller)).map(({ id }) => id)).toEqual(ids);
    expect((await downloaded({ index: 'private' }, 'GEOJSON_LINES', caller)).trim().split('\n')).toHaveLength(
      ids.length,
    );
  }
});

test('a tile clips, simplifies and winds its shapes, and keeps those too small to draw', async () => {
  const wiggly = Array.from({ length: 500 }, (_, n) => `${-90 + n * 0.45} ${(n % 2) * 1e-3}`);
  const features = [
    feature(
      'area',
      { item_type: 'Sea', depth: 1e300 },
      'POLYGON ((-170 -80, 170 -80, 170 80, -170 80, -170 -80), (10 10, 20 10, 20 20, 10 10))',
    ),
    feature('line', {}, `LINESTRING (${wiggly})`),
    feature('point', { text: 'left out' }, 'POINT (45 40.979898)'),
    feature('tiny', {}, 'POLYGON ((45 30, 45.001 30, 45 30.001, 45 30))'),
  ];
  await ann.query(WRITE, { index: 'tiles', features });
  // This tile runs from 0 to 90 degrees east, and from the equator to 66.5 north.
  const [area, line, point, tiny] = await tile('tiles', '2/2/1');
  const shoelace = (ring: number[][]) =>
    ring.slice(1).reduce((sum, [x, y], i) => sum + ring[i][0] * y - x * ring[i][1], 0) / 2;
  expect(area).toMatchObject({ type: 3, item_type: 'Sea' });
  expect(area.paths.map(shoelace)).toEqual([(4096 + 128) ** 2, expect.toSatisfy((hole: number) => hole < 0)]);
  expect(line.paths).toEqual([
    [
      [-64, 4096],
      [4160, 4096],
    ],
  ]);
  expect(point).toMatchObject({ type: 1, paths: [[[2048, 2048]]] });
  expect(point).not.toHaveProperty('text');
  expect(tiny.paths.map(shoelace)).toEqual([64]);
  expect(await tile('tiles', '6/0/0')).toEqual([]);

  const { tileUrl } = (await ann.query(LINKS, {})).vectorItems;
  expect((await fetch(tileUrl.replace('{z}/{x}/{y}', '1/2/0'))).status).toBe(400);
});

test('a crowded tile is thinned to its limit, keeps large shapes, and accounts for every item', async () => {
  const points = Array.from({ length: 3000 }, (_, n) =>
    feature(`p${n}`, {}, `POINT (${(n % 60) * 5 - 150} ${Math.floor(n / 60) * 3 - 75})`),
  );
  await ann.query(WRITE, {
    index: 'crowd',
    features: [...points, feature('zone', {}, 'POLYGON ((-90 0, 90 0, 0 60, -90 0))')],
  });
  const features = await tile('crowd', '0/0/0');
  expect(features.length).toBeLessThanOrEqual(100);
  expect(features.map(({ id }) => id)).toContain('zone');
  expect(features.reduce((sum, { item_count }) => sum + item_count, 0)).toBe(3001);
});
