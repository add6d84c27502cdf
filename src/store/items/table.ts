import type { Batches } from '../batches/batch.js';
import type { Sql } from '../sql.js';

/** Vector items, and the catalog's records. */
export const ITEM_TABLES = ['items', 'records'] as const;

export type ItemTableName = (typeof ITEM_TABLES)[number];

/** The entries of all a table's layouts, each with its slot. */
export type Placements = ReadonlySet<string>;

/** The stored columns that give an item back. */
export interface ItemRow {
  id: string;
  shape: string;
  document: string;
}

export interface Search {
  from: Sql;
  /** Every match has one of these ids. */
  ids?: string[];
  where: Sql;
  /** Words that every match has in a searched cell. */
  words: string[];
  /** Whether every match lies at some given place. */
  isLocal?: boolean;
  /** Only ids after this one. */
  after?: string;
  limit: number;
}

/** What each database does its own way with a table of items. */
export interface ItemTable {
  /**
   * Writes all the rows or none. A row replaces the item, or the earlier row, with its id; where that item is not
   * `visible`, it throws FORBIDDEN.
   */
  load(batches: Batches, visible: Sql, signal?: AbortSignal): Promise<void>;
  /** Gives the number deleted. */
  delete(where: Sql): Promise<number>;
  /** The rows with these ids, found through an index, to stand after FROM. */
  withIds(ids: readonly string[]): Sql;
  /** Those with these ids that meet `where`, in no order. */
  get(ids: readonly string[], where: Sql, signal?: AbortSignal): Promise<ItemRow[]>;
  /** The first matches in the order of their ids. */
  firstById(search: Search, signal?: AbortSignal): Promise<ItemRow[]>;
  /** Runs `read` with the placements where they are cheap to know; and again without, if they changed meanwhile. */
  withPlacements<T>(read: (placements?: Placements) => Promise<T>): Promise<T>;
}
