// Each piece of work as Swath is asked for it, and as PostGIS is.
import { idOf, sideOf, SOUTH, streetsOf, WEST } from './vectorsData.js';

const SEARCH = `query ($filter: VectorFilter) {
  vectorItems(filter: $filter, first: 100) { nodes { id name geometry attributes } }
}`;

function page(work, filter, condition, values) {
  return {
    work,
    query: SEARCH,
    variables: (run, count) => ({ filter: filter(values(run, count)) }),
    nodes: (data) => data.vectorItems.nodes,
    statement: `SELECT id, name, ST_AsGeoJSON(geom, 17)::json AS geometry,
      json_build_object('use', use, 'height', height) AS attributes FROM parcels WHERE ${condition} ORDER BY id LIMIT 100`,
    values,
  };
}

/** About 400 parcels. */
function box(run, count) {
  const [west, south] = [
    WEST + ((run * 0.618) % 0.9) * sideOf(count),
    SOUTH + ((run * 0.414) % 0.9) * sideOf(count),
  ];
  return [west, south, west + 0.2, south + 0.2];
}

export const PAGES = [
  page('by box', (bbox) => ({ bbox }), 'ST_Intersects(geom, ST_MakeEnvelope($1, $2, $3, $4))', box),
  page(
    'by text',
    ([word]) => ({ query: `name:${word}` }),
    "to_tsvector('simple', name) @@ to_tsquery('simple', $1)",
    (run, count) => [`road${(run * 37) % streetsOf(count)}`],
  ),
  page(
    'by id',
    ([ids]) => ({ query: `id:(${ids.join(' ')})` }),
    'id = ANY($1)',
    (run, count) => [Array.from({ length: 100 }, (_, n) => idOf((run * 101 + n * 9973) % count))],
  ),
];

export const NESTED = `query ($aggs: String!) {
  aggregations(aggs: $aggs) { buckets { key count aggregations { buckets { key count aggregations { value } } } } }
}`;

/** A row for each bucket of the second level: its parent's key and count, its own, and its metrics. */
export function flattenBuckets([{ buckets }]) {
  return buckets.flatMap((outer) =>
    outer.aggregations[0].buckets.map(({ key, count, aggregations }) => [
      ...[outer.key, outer.count, key, count],
      ...aggregations.map(({ value }) => value),
    ]),
  );
}

/** One pass over the table, and then the top ten of the outer level, and of the inner one unless it is dates. */
function twoLevels(outer, inner, { metrics = [], top = 10, label = 'b' }) {
  const names = metrics.map((_, index) => `, m${index}`).join('');
  return `
    WITH cells AS (
      SELECT ${outer} AS a, ${inner} AS b, count(*) AS n ${metrics.map((metric, index) => `, ${metric} AS m${index}`).join('')}
      FROM parcels GROUP BY 1, 2),
    kept AS (SELECT a, sum(n) AS total FROM cells GROUP BY a ORDER BY total DESC, a LIMIT 10)
    SELECT a, total, ${label}, n ${names} FROM (
      SELECT *, row_number() OVER (PARTITION BY a ORDER BY n DESC, b) AS place FROM cells JOIN kept USING (a)) AS ranked
    WHERE place <= ${top}`;
}

const MONTHS = { top: 1e6, label: `to_char(b, 'YYYY-MM-DD"T00:00:00.000Z"')` };

export const AGGREGATIONS = [
  {
    aggs: 'geohash:4;date_hist:month',
    statement: twoLevels('left(geohash, 4)', "date_trunc('month', item_date)", MONTHS),
  },
  {
    aggs: 'terms:item_type;terms:attributes.use;avg:attributes.height',
    statement: twoLevels('item_type', 'use', { metrics: ['avg(height)'] }),
  },
  {
    aggs: 'geohash:3;date_hist:month;(cardinality:ingest_source,max:attributes.height)',
    statement: twoLevels('left(geohash, 3)', "date_trunc('month', item_date)", {
      ...MONTHS,
      metrics: ['count(DISTINCT ingest_source)', 'max(height)'],
    }),
  },
];
