import type { Sql } from './sql.js';

export interface Session {
  /** Integers of any width come back as numbers. */
  query<Row>(statement: Sql): Promise<Row[]>;
}

export interface Database extends Session {
  /** All of `work` is kept, or none. */
  transaction<T>(work: (session: Session) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}
