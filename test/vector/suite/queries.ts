import { expect, test } from 'vitest';
import { feature, type Fixture } from './fixture.js';

const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString();
const many = (value: (n: number) => unknown, prefix: string) =>
  Object.fromEntries(Array.from({ length: 12 }, (_, n) => [prefix + n, value(n)]));

const ITEMS = [
  feature(
    'a',
    {
      item_type: 'Road',
      item_date: '2017-01-13T18:30:00Z',
      name: 'Google FTW',
      source: 'Google FTW',
      userName: 'User1',
    },
    'LINESTRING (0 0, 1 1)',
  ),
  feature('b', {
    item_type: 'Road',
    item_date: '2017-12-31T23:59:59Z',
    name: 'www.google.com',
    source: 'www.google.com',
    userName: 'John Smith',
  }),
  feature('c', {
    item_type: 'Non-violent protest',
    item_date: '2017-01-13',
    text: 'Peace and quiet in Zürich, ΟΔΟΣ Москва 東京',
    count_int: '12',
  }),
  feature(
    'd',
    {
      item_type: ['1BProduct', 'WV03_VNIR'],
      item_date: '2015-04-14T12:00:00Z',
      cloudCover: 7.5,
      seen: '2016-03-01T10:00:00Z',
    },
    'POLYGON ((0 0, 1 0, 1 1, 0 0))',
  ),
  feature('e', {
    item_type: ['1BProduct', 'Airliner'],
    item_date: '2015-01-01',
    ingest_date: daysAgo(9),
    cloudCover: -3,
    sizes: [1, 50],
    open: true,
  }),
  feature('f', {
    item_type: 'building',
    item_date: '2014-12-31T23:59:59.999Z',
    ingest_date: daysAgo(6),
    text: 'the quick brown fox',
    zip: '01234',
  }),
  feature('g', {
    item_type: 'BUILDING',
    item_date: daysAgo(2),
    tags: ['red roof', 'door open'],
    wall: { height: 3 },
    ingest_attributes: { run: 'Night batch' },
  }),
  feature('h', {
    item_type: 'Government Building',
    item_date: daysAgo(40),
    due_date: '2020-02-29',
    ...many((n) => `word${n} x`, 't'),
    ...many((n) => n, 'n'),
  }),
];

const CASES: Record<string, [query: string, ids: string][]> = {
  "GBDX's examples of booleans and phrases": [
    ['item_type:"Non-violent protest"', 'c'],
    ['item_type:Road AND item_date:2017-01-13', 'a'],
    ['item_type:Road and item_date:2017-01-13', 'abc'],
    ['item_type:Road OR and OR item_date:2017-01-13', 'abc'],
    ['item_type:(1BProduct and WV03_VNIR)', 'de'],
    ['item_type:1BProduct OR item_type:and OR item_type:WV03_VNIR', 'de'],
    ['item_type:(1BProduct AND WV03_VNIR)', 'd'],
    ['item_type:1BProduct AND item_type:WV03_VNIR', 'd'],
    ['geom_type:Polygon', 'd'],
    ['item_type:Airliner', 'e'],
  ],
  "GBDX's examples of dates and ranges": [
    ['ingest_date:[now-1w TO now]', 'abcdfgh'],
    ['item_date:[* TO 2015-04-14]', 'def'],
    ['item_date:[2017-01-01 TO 2017-12-31]', 'abc'],
    ['item_date:{* TO 2015-01-01T00:00:00.000Z}', 'f'],
    ['item_date:[2015-01-01 TO 2017-01-13}', 'de'],
    ['item_date:>now-1w', 'g'],
    ['item_date:>=2017-01-01', 'abcgh'],
    ['item_date:<2017-01-01', 'def'],
    ['item_date:<=now-1w', 'abcdefh'],
    ['item_date:>now-2M', 'gh'],
    ['item_date:>now-2m', ''],
  ],
  "GBDX's examples of attributes and suffixes": [
    ['attributes.userName:User1', 'a'],
    ['name:google', 'ab'],
    ['source:google', ''],
    ['source:www.google.com', 'b'],
    ['item_type:building', 'f'],
    ['item_type.analyzed:building', 'fgh'],
    ['attributes.userName_raw:"John Smith"', 'b'],
    ['attributes.userName_raw:John', ''],
    ['item_date_raw:2017-01-13', ''],
    ['attributes.due_date_raw:2020-02-29', ''],
  ],
  operators: [
    ['google -ftw', 'b'],
    ['google quick NOT ftw', 'bf'],
    ['+google quick', 'ab'],
    ['+google OR quick', 'ab'],
    ['google && !ftw || fox', 'bf'],
    ['ftw OR NOT item_type:(Road 1BProduct)', 'acfgh'],
    ['NOT name:google', 'cdefgh'],
    ['NOT NOT google^2', 'ab'],
    ['(ftw fox)^0.5 AND NOT(fox)', 'a'],
    ['*:* AND *', 'abcdefgh'],
    ['_exists_:name', 'ab'],
    ['attributes.cloudCover:* AND NOT _exists_:attributes.open', 'd'],
    ['id:(a OR h OR nothing)', 'ah'],
    ['(id:a AND fox) OR id:b', 'b'],
    ['index:vector-test AND index.analyzed:test AND id:[g TO *]', 'gh'],
  ],
  text: [
    ['ZÜRICH', 'c'],
    ['zu\u0308rich AND οδος AND москв* AND 東京', 'c'],
    ['zurich', ''],
    ['text:"quick brown"', 'f'],
    ['"quick fox"', ''],
    ['"quick fox"~1', 'f'],
    ['text:"brown quick"~1', ''],
    ['text:"brown quick"~2', 'f'],
    ['attributes.tags:"roof door"~5', ''],
    ['name:www.google.com', 'b'],
    ['name:"--"', ''],
    ['item_type:Non\\-violent\\ protest', 'c'],
    ['item_type:Go*Build?ng', 'h'],
    ['name:WWW.goo*', 'b'],
    ['source:Google\\*', ''],
    ['source:"\'; DROP TABLE items; --" OR source:%', ''],
    ['qiuck~1', 'f'],
    ['zurich~1', 'c'],
    ['kwick~1', ''],
    ['kwick~', 'f'],
    ['item_type:Raod~1', 'ab'],
    ['name:/go+gle|x{2,3}/', 'ab'],
    ['name:/oogl/', ''],
    ['name:/x*/ OR text:x~1', ''],
    ['item_type:/\\d[A-Z]+\\w*/', 'de'],
    ['item_type:/[^a-z]+/', 'dg'],
    ['text:/(a*)*b/', ''],
    ['item_type:[A TO C]', 'eg'],
    ['night AND ingest_attributes.run:batch AND NOT attributes.run:batch', 'g'],
  ],
  'typed attributes': [
    ['attributes.count_int:[10 TO 20]', 'c'],
    ['attributes.cloudCover:7.5', 'd'],
    ['attributes.cloudCover:-3', 'e'],
    ['attributes.cloudCover_int:<10', 'de'],
    ['attributes.cloudCover_dbl:{-3 TO 1e3]', 'd'],
    ['attributes.sizes:>10 AND attributes.sizes:1 AND NOT attributes.sizes:[2 TO 9]', 'e'],
    ['attributes.zip:01234 AND attributes.zip_int:1234', 'f'],
    ['attributes.open:true', 'e'],
    ['attributes.wall.height:3', 'g'],
    ['attributes.seen_date:2016-03-01 AND attributes.seen:[2016-02 TO now]', 'd'],
    ['attributes.due_date:2019-02-28||+1y+1d', 'h'],
    ['attributes.t11:word11 AND attributes.t11_raw:"word11 x" AND word11 AND NOT attributes.t10:word11', 'h'],
    ['attributes.n11:11 AND attributes.n10_int:<11', 'h'],
    ['attributes.nowhere:1', ''],
    ['max_x:>0.5', 'ad'],
    ['item_date:2017-01-13T20:30:00+02:00', 'a'],
    ['item_date:>2017-01-13 AND item_date:2017', 'b'],
  ],
};

export function queries(t: Fixture) {
  test.each(Object.entries(CASES))('%s find what they should', async (_, cases) => {
    await t.write(ITEMS);
    const found = [];
    for (const [query] of cases) found.push([query, await t.ids(query).then((ids) => ids.join(''), String)]);
    expect(found).toEqual(cases);
  });

  test('AND binds tighter than OR', async () => {
    await t.write(['a b', 'c d', 'a c'].map((text, n) => feature(`${n}`, { text })));
    expect(await t.ids('a AND b OR c AND d')).toEqual(['0', '1']);
  });

  test('startDate and endDate are inclusive, and a date takes in its whole day', async () => {
    await t.write(ITEMS);
    expect(await t.ids({ startDate: '2015-01-01', endDate: '2017-01-13' })).toEqual([...'acde']);
    expect(await t.ids({ startDate: 'now-3d/d', endDate: 'now' })).toEqual(['g']);
  });

  test('indices are chosen by names and wildcards, with or without their prefix', async () => {
    for (const index of ['osm', 'osm-2015', 'vector-web-9', 'a.b', 'axb'])
      await t.write(feature(index), index);
    expect(await t.ids({ index: 'osm' })).toEqual(['osm']);
    expect(await t.ids({ index: 'vector-osm*, web-?, a.b*' })).toEqual([
      'a.b',
      'osm',
      'osm-2015',
      'vector-web-9',
    ]);
    expect(await t.ids({ index: 'vector*' })).toHaveLength(5);
    expect(await t.ids({ index: 'nothing' })).toEqual([]);
  });
}
