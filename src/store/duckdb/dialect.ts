import { encodeWkb } from '../../geo/geometry/wkb.js';
import type { Dialect } from '../dialect.js';
import { COLUMNS } from '../items/columns.js';
import { double, raw, sql, TRUE } from '../sql.js';

/** No two are alike, so looking for a compression would only slow the writing of them. */
const UNIQUE = /^(key|cell|id|shape|document|(min|max|center)_[xy])$/;

export const duckDbDialect: Dialect = {
  name: 'duckdb',
  batchFormat: 'parquet',
  // One process has the file.
  lock: () => sql`SELECT 1`,

  contains: (text, part) => sql`contains(${text}, ${part})`,
  matches: (text, pattern) => sql`regexp_matches(${text}, ${pattern})`,
  some: (list, test, name = 'member') =>
    sql`(len(list_filter(${list}, lambda ${raw(name)}: ${test(raw(name))})) > 0)`,
  occurrences: (list, text) => sql`len(list_filter(${list}, lambda one: one = ${text}))`,
  distinct: (list) => sql`list_distinct(${list})`,
  reduce: (operation, list) => sql`list_${raw(operation)}(CAST(${list} AS DOUBLE[]))`,
  series: (first, last) => sql`generate_series(${first}, ${last})`,
  timestamp: (milliseconds) => sql`epoch_ms(${milliseconds})`,
  milliseconds: (timestamp) => sql`epoch_ms(${timestamp})`,

  createItems(table) {
    const columns = COLUMNS.map(
      ({ name, type }) => `${name} ${type}${UNIQUE.test(name) ? ' USING COMPRESSION uncompressed' : ''}`,
    );
    return [
      // `serial` numbers the rows in the order in which they were written.
      `CREATE TABLE ${table} (serial BIGINT, ${columns.join(', ')})`,
      `CREATE INDEX ${table}_key ON ${table} (key)`,
      'CREATE SCHEMA IF NOT EXISTS derived',
      // The highest serial number as of the last delete, so that none is given twice.
      `CREATE TABLE derived.${table}_deleted AS SELECT CAST(0 AS BIGINT) AS serial`,
      // See wordIndex.ts.
      `CREATE TABLE derived.${table}_words (word UINTEGER, id TEXT USING COMPRESSION uncompressed)`,
      `CREATE TABLE derived.${table}_runs (serial BIGINT, items BIGINT, sample UINTEGER)`,
    ].map(raw);
  },
  // Its index of words is a table, which `firstById` consults.
  mayHaveWords: () => TRUE,
  // Rows lie along a space-filling curve, so the plain test of the bounds skips whole blocks.
  mayMeetBox: () => TRUE,
  relates: (relation, shape) =>
    sql`swath_relates(min_x, min_y, max_x, max_y, shape, ${relation}, ${encodeWkb(shape)})`,
  meetsCircle: ({ lon, lat, meters }) =>
    sql`swath_meets_circle(min_x, min_y, max_x, max_y, shape, ${double(lon)}, ${double(lat)}, ${double(meters)})`,
};
