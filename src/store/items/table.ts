import type { Sql } from '../sql.js';

/** Vector items, and the catalog's records. */
export const ITEM_TABLES = ['items', 'records'] as const;

export type ItemTableName = (typeof ITEM_TABLES)[number];

/** A line for each item: its number and then the COLUMNS, between tabs. Empty is null, and nothing is quoted. */
export type Batches = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface Search {
  from: Sql;
  where: Sql;
  /** Words that every match has in a searched cell. */
  words: string[];
  /** Only ids after this one. */
  after?: string;
  limit: number;
}

/** What each database does its own way with a table of items. */
export interface ItemTable {
  /**
   * Writes all the lines or none. A line replaces the item, or the earlier line, with its id; where that item is not
   * `visible`, it throws FORBIDDEN.
   */
  load(batches: Batches, visible: Sql, signal?: AbortSignal): Promise<void>;
  /** Gives the number deleted. */
  delete(where: Sql): Promise<number>;
  /** The rows with these ids, found through an index, to stand after FROM. */
  withIds(ids: readonly string[]): Sql;
  /** The `id`, `shape` and `document` of the first matches in the order of their ids. */
  firstById<Row>(search: Search, signal?: AbortSignal): Promise<Row[]>;
}
