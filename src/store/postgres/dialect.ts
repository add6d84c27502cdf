import type { Geometry } from 'geojson';
import { ARC_STEP } from '../../geo/geometry/distance.js';
import { encodeWkb } from '../../geo/geometry/wkb.js';
import type { Dialect } from '../dialect.js';
import { COLUMNS, keyOf, SEARCHED } from '../items/columns.js';
import { double, join, raw, sql, type Sql } from '../sql.js';

/** GEOS relates only valid geometries, so the indexed copy of a shape is mended polygon by polygon. */
const GEOMETRY_FUNCTION = `
  CREATE OR REPLACE FUNCTION swath_geometry(wkb TEXT) RETURNS geometry
  IMMUTABLE STRICT PARALLEL SAFE LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
  DECLARE shape geometry := ST_Force2D(ST_GeomFromWKB(decode(wkb, 'base64'), 4326));
  BEGIN
    IF GeometryType(shape) <> 'GEOMETRYCOLLECTION' AND ST_IsValid(shape, 0) THEN RETURN shape; END IF;
    RETURN (SELECT ST_UnaryUnion(ST_Collect(ST_MakeValid(part.geom))) FROM ST_Dump(shape) AS part);
  END $$`;

/** The searched cells without their whole values and names, which leaves the words. */
const WORDS = `array_remove(string_to_array(regexp_replace(
  ${SEARCHED.map((column) => `coalesce(${column}, '')`).join(' || ')}, '[\\x01\\x03][^\\x02]*', '', 'g'), chr(2)), '')`;

const PREDICATES = { INTERSECTS: 'ST_Intersects', CONTAINS: 'ST_Covers', WITHIN: 'ST_CoveredBy' };

function geometry(shape: Geometry): Sql {
  return sql`swath_geometry(${encodeWkb(shape)})`;
}

/** Bytewise order, as DuckDB has, whatever the database's locale. */
export const COLUMN_DEFINITIONS = COLUMNS.map(
  ({ name, type }) => `${name} ${type}${type === 'TEXT' ? ' COLLATE "C"' : ''}`,
).join(', ');

export const postgresDialect: Dialect = {
  name: 'postgres',
  batchFormat: 'lines',
  lock: (name) => sql`SELECT pg_advisory_xact_lock(CAST(${keyOf(`swath ${name}`)} AS BIGINT))`,

  contains: (text, part) => sql`(strpos(${text}, ${part}) > 0)`,
  matches: (text, pattern) => sql`(${text} ~ ${pattern})`,
  some: (list, test, name = 'member') =>
    sql`EXISTS (SELECT FROM unnest(${list}) AS ${raw(name)} WHERE ${test(raw(name))})`,
  occurrences: (list, text) => sql`cardinality(array_positions(${list}, CAST(${text} AS TEXT)))`,
  distinct: (list) => sql`ARRAY(SELECT DISTINCT unnest(${list}))`,
  reduce: (operation, list) =>
    sql`(SELECT ${raw(operation)}(CAST(one AS DOUBLE PRECISION)) FROM unnest(${list}) AS one)`,
  series: (first, last) => sql`ARRAY(SELECT generate_series(${first}, ${last}))`,
  // Whole seconds, since to_timestamp takes a float, and no calendar unit is finer.
  timestamp: (milliseconds) => sql`timezone('UTC', to_timestamp(floor(${double(milliseconds)} / 1000)))`,
  milliseconds: (timestamp) => sql`(CAST(date_part('epoch', ${timestamp}) AS BIGINT) * 1000)`,

  createItems: (table) =>
    [
      'CREATE EXTENSION IF NOT EXISTS postgis',
      GEOMETRY_FUNCTION,
      `CREATE TABLE ${table} (${COLUMN_DEFINITIONS}, PRIMARY KEY (id),
         geom geometry GENERATED ALWAYS AS (swath_geometry(shape)) STORED,
         words TEXT[] COLLATE "C" GENERATED ALWAYS AS (${WORDS}) STORED)`,
      `CREATE INDEX ${table}_geom ON ${table} USING gist (geom)`,
      `CREATE INDEX ${table}_words ON ${table} USING gin (words)`,
      `CREATE INDEX ${table}_index_name ON ${table} (index_name)`,
      `CREATE INDEX ${table}_item_date ON ${table} (item_date)`,
    ].map(raw),
  mayHaveWords: (words, needed) =>
    sql`words ${raw(needed === 'all' ? '@>' : '&&')} string_to_array(${words.join(' ')}, ' ')`,
  mayMeetBox: (box) => sql`geom && ST_MakeEnvelope(${join(box.map(double))}, 4326)`,
  relates: (relation, shape) => sql`${raw(PREDICATES[relation])}(geom, ${geometry(shape)})`,
  meetsCircle({ lon, lat, meters }) {
    const centre = sql`ST_SetSRID(ST_MakePoint(${double(lon)}, ${double(lat)}), 4326)`;
    // Geography would join vertices by great circles, and misread a polygon larger than a hemisphere.
    const edges = sql`ST_Segmentize(CASE WHEN ST_Dimension(part.geom) = 2 THEN ST_Boundary(part.geom)
      ELSE part.geom END, ${double(ARC_STEP)})`;
    return sql`EXISTS (SELECT FROM ST_Dump(geom) AS part WHERE ST_Intersects(part.geom, ${centre})
      OR ST_DWithin(geography(${edges}), geography(${centre}), ${double(meters)}, FALSE))`;
  },
};
