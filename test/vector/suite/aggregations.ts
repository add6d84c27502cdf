import { expect, test } from 'vitest';
import { failure, feature, using, type Fixture } from './fixture.js';

const ITEMS = [
  feature(
    'a',
    {
      item_type: ['tweet', 'photo'],
      item_date: '2019-11-03T10:00:00Z',
      ingest_source: 'x',
      userName: 'John Smith',
      count_int: 2,
      sentiment_positive_dbl: 0.5,
      cloudCover_int: 9,
    },
    'POINT (-76.6 40.12)',
  ),
  feature(
    'b',
    {
      item_type: 'tweet',
      item_date: '2019-11-03T23:00:00Z',
      ingest_source: 'y',
      userName: 'John john',
      count_int: 5,
      sentiment_positive_dbl: 0.25,
      cloudCover_int: 4,
    },
    'POINT (-76.62 40.1)',
  ),
  feature(
    'c',
    { item_type: 'tweet', item_date: '2019-12-01T00:00:00Z', ingest_source: 'x', seen_date: '2001-01-01' },
    'POLYGON ((10 57, 10.8 57, 10.8 58.3, 10 58.3, 10 57))',
  ),
];

export function aggregations(t: Fixture) {
  const dated = (...dates: string[]) => t.write(dates.map((item_date, n) => feature(`${n}`, { item_date })));

  test("GBDX's metrics give the figures worked by hand", async () => {
    await t.write(ITEMS);
    const expected = {
      'avg:attributes.sentiment_positive_dbl': 0.375,
      avg_geo_lat: (40.12 + 40.1 + 57.65) / 3,
      avg_geo_lon: (-76.6 - 76.62 + 10.4) / 3,
      'cardinality:ingest_source': 2,
      'max:max_x': 10.8,
      'min:attributes.cloudCover_int': 4,
      'sum:attributes.count_int': 7,
      'max:item_date': Date.UTC(2019, 11, 1),
      'min:attributes.seen_date': Date.UTC(2001, 0, 1),
    };
    expect(await t.aggregate(`(${Object.keys(expected)})`)).toEqual(
      Object.entries(expected).map(([name, value]) => ({ name, value: expect.closeTo(value, 10) })),
    );
    expect((await t.aggregate('geo_centroid'))[0].centroid!.coordinates).toEqual(
      [expected.avg_geo_lon, expected.avg_geo_lat].map((degrees) => expect.closeTo(degrees, 10)),
    );
    expect((await t.aggregate('stats:attributes.count_int'))[0].stats).toEqual({
      count: 2,
      min: 2,
      max: 5,
      avg: 3.5,
      sum: 7,
    });
  });

  test('with no items, each aggregation is empty in its own way', async () => {
    expect(
      await t.aggregate(
        'avg:max_x,sum:attributes.x,cardinality:id,stats:min_x,geo_bounds,geo_centroid,terms:attributes.x;min:min_x',
      ),
    ).toMatchObject([
      { value: null },
      { value: 0 },
      { value: 0 },
      { stats: { count: 0, min: null, max: null, avg: null, sum: 0 } },
      { bounds: null },
      { centroid: null },
      { buckets: [], otherCount: 0 },
    ]);
  });

  test('terms counts words where a field is analyzed, whole values where it is not, and an item once', async () => {
    await t.write(ITEMS);
    expect(await t.buckets('terms:ingest_source')).toEqual([
      ['x', 2],
      ['y', 1],
    ]);
    expect(await t.buckets('terms:attributes.userName')).toEqual([
      ['john', 2],
      ['smith', 1],
    ]);
    expect(await t.buckets('terms:attributes.userName_raw')).toEqual([
      ['John Smith', 1],
      ['John john', 1],
    ]);
    expect(await t.buckets('terms:attributes.count_int')).toEqual([
      ['2', 1],
      ['5', 1],
    ]);
    expect(await t.buckets('terms:attributes.seen_date')).toEqual([['2001-01-01T00:00:00.000Z', 1]]);
    expect(await t.buckets('terms:index')).toEqual([['vector-test', 3]]);
    expect(await t.buckets('terms:item_date_raw')).toEqual([]);
    expect(await t.aggregate('terms:item_type', { count: 1 })).toMatchObject([
      { buckets: [{ key: 'tweet', count: 3 }], otherCount: 1 },
    ]);
  });

  test('geohash takes the centroid, has six characters by default, and keeps all twelve apart', async () => {
    // The example of geohash.org: 57.64911 N, 10.40744 E.
    await t.write([feature('a', {}, 'LINESTRING (10.40744 57, 10.40744 58.29822)')]);
    expect(await t.buckets('geohash')).toEqual([['u4pruy', 1]]);
    expect(await t.buckets('geohash:11')).toEqual([['u4pruydqqvj', 1]]);
    await t.write([feature('b', {}, 'POINT (10.40744 57.6491102)')]);
    const [{ buckets }] = await t.aggregate('geohash:12;terms:id');
    expect(buckets!.map(({ aggregations }) => aggregations[0].buckets!.length)).toEqual([1, 1]);
    expect((await t.aggregate('geohash:1'))[0].buckets![0].geometry).toEqual({
      type: 'Polygon',
      coordinates: [
        [
          [0, 45],
          [45, 45],
          [45, 90],
          [0, 90],
          [0, 45],
        ],
      ],
    });
  });

  test("GBDX's nested examples come out in one statement", async () => {
    await t.write(ITEMS);
    const before = t.database.statements;
    const [cells] = await t.aggregate(
      'geohash:4;date_hist:d;(cardinality:ingest_source,terms:ingest_source)',
    );
    // DuckDB first learns, once after each write, which columns are in use.
    expect(t.database.statements - before).toBeLessThanOrEqual(2);
    const sources = (...keys: string[]) => [
      { value: keys.length },
      { buckets: keys.map((key) => ({ key, count: 1 })) },
    ];
    expect(cells.buckets).toMatchObject([
      {
        key: 'dr1s',
        count: 2,
        aggregations: [
          {
            name: 'date_hist:d',
            buckets: [{ key: '2019-11-03T00:00:00.000Z', count: 2, aggregations: sources('x', 'y') }],
          },
        ],
      },
      {
        key: 'u4pr',
        count: 1,
        aggregations: [{ buckets: [{ key: '2019-12-01T00:00:00.000Z', aggregations: sources('x') }] }],
      },
    ]);
    const [types] = await t.aggregate('terms:item_type;(min:min_y, min:min_x, max:max_y, max:max_x)');
    expect(
      types.buckets!.map(({ key, aggregations }) => [key, ...aggregations.map(({ value }) => value)]),
    ).toEqual([
      ['tweet', 40.1, -76.62, 58.3, 10.8],
      ['photo', 40.12, -76.6, 40.12, -76.6],
    ]);
  });

  test('date_hist has every unit, before 1970 too', async () => {
    await dated('1969-08-20T17:47:38.512Z');
    const starts = {
      'year y 1y': '1969-01-01T00:00:00.000Z',
      'quarter q': '1969-07-01T00:00:00.000Z',
      'month M 1M': '1969-08-01T00:00:00.000Z',
      'week w': '1969-08-18T00:00:00.000Z',
      'day d 1d 2d': '1969-08-20T00:00:00.000Z',
      '6h': '1969-08-20T12:00:00.000Z',
      'hour h': '1969-08-20T17:00:00.000Z',
      '15m': '1969-08-20T17:45:00.000Z',
      'minute m': '1969-08-20T17:47:00.000Z',
      '30s': '1969-08-20T17:47:30.000Z',
      'second s': '1969-08-20T17:47:38.000Z',
      'ms micros nanos': '1969-08-20T17:47:38.512Z',
    };
    for (const [units, start] of Object.entries(starts)) {
      for (const unit of units.split(' '))
        expect(await t.buckets(`date_hist:${unit}`), unit).toEqual([[start, 1]]);
    }
    expect(await t.buckets('date_hist')).toEqual(await t.buckets('date_hist:d'));
  });

  test("date_hist follows a zone's midnights and its changes of the clocks", async () => {
    // In New York, 01:30 came twice on 3 November 2019.
    await dated(
      '2019-11-03T03:59:59.999Z',
      '2019-11-03T05:30:00.250Z',
      '2019-11-03T06:30:00Z',
      '2019-11-04T04:30:00Z',
      '2019-12-01T04:00:00Z',
    );
    const zone = 'America/New_York';
    expect(await t.buckets('date_hist:d', zone)).toEqual([
      ['2019-11-02T04:00:00.000Z', 1],
      ['2019-11-03T04:00:00.000Z', 3],
      ['2019-11-30T05:00:00.000Z', 1],
    ]);
    expect((await t.buckets('date_hist:h', zone)).slice(1, 3)).toEqual([
      ['2019-11-03T05:00:00.000Z', 1],
      ['2019-11-03T06:00:00.000Z', 1],
    ]);
    expect(await t.buckets('date_hist:M', zone)).toEqual([['2019-11-01T04:00:00.000Z', 5]]);
    expect(await t.buckets('date_hist:M', '-05:00')).toEqual([['2019-11-01T05:00:00.000Z', 5]]);
    expect(await t.buckets('date_hist:y', 'asia/kolkata')).toEqual([['2018-12-31T18:30:00.000Z', 5]]);
    await expect(t.buckets('date_hist', 'Mars/Olympus')).rejects.toMatchObject(
      failure('BAD_USER_INPUT', /not a time zone/),
    );
  });

  test.each([
    ['', 1, /expected an aggregation/],
    ['terms:item_type;', 17, /expected an aggregation/],
    ['term:item_type', 1, /Did you mean "terms"/],
    ['geohash;terms', 9, /expected a field/],
    ['terms:item_typ', 1, /Did you mean "item_type"/],
    ['geohash:13', 1, /1 to 12/],
    ['date_hist:2M', 1, /not an interval/],
    ['date_hist:1.5h', 1, /not an interval/],
    ['avg:name', 1, /needs numbers/],
    ['max:max_x;terms:id', 1, /nothing can nest/],
    ['(terms:id,geohash', 18, /expected "," or "\)"/],
    ['(terms:id);geohash', 11, /last level/],
  ])('"%s" is refused with its position', async (aggs, position, message) => {
    await expect(t.aggregate(aggs)).rejects.toMatchObject({
      ...failure('BAD_USER_INPUT', message),
      details: { position },
    });
  });

  test('more buckets than the limit are refused, never cut short', async () => {
    await dated('2001-01-01', '2002-01-01', '2003-01-01');
    const { aggregate } = using(t.database, { buckets: 3 });
    expect((await aggregate('date_hist', { count: 1 }))[0].buckets).toHaveLength(3);
    await expect(aggregate('date_hist;geohash', { count: 1 })).rejects.toMatchObject(
      failure('LIMIT_EXCEEDED', /"buckets"/),
    );
    await dated('2001-01-01', '2002-01-01', '2003-01-01', '2004-01-01');
    await expect(aggregate('date_hist', { count: 1 })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    await expect(aggregate('geohash', { count: 0 })).rejects.toMatchObject({ code: 'BAD_USER_INPUT' });
  });
}
