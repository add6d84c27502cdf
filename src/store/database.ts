import type { Batches } from './batches/batch.js';
import type { Dialect } from './dialect.js';
import type { ItemTable, ItemTableName } from './items/table.js';
import type { Sql } from './sql.js';

export interface Session {
  readonly dialect: Dialect;
  /** Integers of any width come back as numbers. An abort stops the statement and throws the signal's reason. */
  query<Row>(statement: Sql, signal?: AbortSignal): Promise<Row[]>;
}

/** A session whose statements all belong to one transaction. */
export interface Transaction extends Session {
  /** A large result in batches. Read it to its end, or leave the loop, before the next statement. */
  stream<Row>(statement: Sql): AsyncIterable<Row[]>;
  /** As `ItemTable.load`, with nothing hidden, as part of this transaction. */
  loadItems(table: ItemTableName, batches: Batches): Promise<void>;
}

/** A lost connection or a full disk throws UNAVAILABLE, and the same Database works again once it is mended. */
export interface Database extends Session {
  /** All of `work` is kept, or none. With `snapshot`, all its reads see one moment. */
  transaction<T>(work: (session: Transaction) => Promise<T>, options?: { snapshot: boolean }): Promise<T>;
  /** A large result in batches, all from one moment. */
  stream<Row>(statement: Sql): AsyncIterable<Row[]>;
  items(table: ItemTableName): ItemTable;
  /** Tells the channel's listeners on every replica, this one included. Keep `text` under 7,000 bytes. */
  notify(channel: string, text: string): Promise<void>;
  /**
   * Resolves, once it is listening, to a function that stops it. After a lost connection, when notices may have
   * been missed, the handler is called with null.
   */
  listen(channel: string, handler: (text: string | null) => void): Promise<() => void>;
  /** How many statements it has run. */
  readonly statements: number;
  close(): Promise<void>;
}
