import type { Geometry } from 'geojson';
import type { BBox } from '../geo/geometry/bounds.js';
import type { Circle } from '../geo/geometry/distance.js';
import type { BatchFormat } from './batches/batch.js';
import type { ItemTableName } from './items/table.js';
import type { Sql } from './sql.js';

/** How an item stands to a shape: CONTAINS where it covers the shape, WITHIN where the shape covers it. */
export type Relation = 'INTERSECTS' | 'CONTAINS' | 'WITHIN';

/** All that DuckDB and PostgreSQL spell differently. Any other SQL in Swath runs unchanged on both. */
export interface Dialect {
  name: 'duckdb' | 'postgres';
  /** What its tables of items load. */
  batchFormat: BatchFormat;
  /** Makes a transaction wait until no other replica's holds this lock. */
  lock(name: string): Sql;

  contains(text: Sql, part: string): Sql;
  /** Whether a regular expression, in the syntax that RE2 and PostgreSQL share, matches anywhere. */
  matches(text: Sql, pattern: string): Sql;
  /** Whether any member passes. `name` must differ from that of an enclosing `some`. */
  some(list: Sql, test: (member: Sql) => Sql, name?: string): Sql;
  occurrences(list: Sql, text: string): Sql;
  distinct(list: Sql): Sql;
  /** Of a list of numerals. */
  reduce(operation: 'sum' | 'min' | 'max', list: Sql): Sql;
  /** The list of whole numbers from `first` to `last`. */
  series(first: Sql, last: Sql): Sql;
  /** Epoch milliseconds to a timestamp without a zone, and back. */
  timestamp(milliseconds: Sql): Sql;
  milliseconds(timestamp: Sql): Sql;

  /** The statements that make a table of items and its indexes. */
  createItems(table: ItemTableName): Sql[];
  // The rest are conditions on a row of such a table.
  /** Lets an index narrow a search by words. It holds at least wherever the searched cells have all, or any, of them. */
  mayHaveWords(words: string[], needed: 'all' | 'any'): Sql;
  /** Lets an index narrow a search by bounds. It holds at least wherever the item's bounds meet the box. */
  mayMeetBox(box: BBox): Sql;
  relates(relation: Relation, shape: Geometry): Sql;
  meetsCircle(circle: Circle): Sql;
}
