import type { Database } from '../database.js';
import { keyOf } from '../items/columns.js';
import { idIn } from '../items/ids.js';
import type { Batches, ItemTable, ItemTableName, Search } from '../items/table.js';
import { and, raw, sql, TRUE, type Sql } from '../sql.js';
import { insertSpooled, spool } from './load.js';

export class DuckDbItems implements ItemTable {
  private writing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly database: Database,
    private readonly name: ItemTableName,
    private readonly folder: string,
  ) {}

  /** Writers take turns, which is what keeps ids unique: a unique index would double the time of a load. */
  private inTurn<T>(write: () => Promise<T>): Promise<T> {
    const result = this.writing.then(write);
    this.writing = result.catch(() => {});
    return result;
  }

  load(batches: Batches, visible: Sql, signal?: AbortSignal): Promise<void> {
    return spool(
      this.folder,
      batches,
      (spooled) =>
        this.inTurn(() =>
          this.database.transaction((session) => insertSpooled(session, this.name, spooled, visible, signal)),
        ),
      signal,
    );
  }

  async delete(where: Sql): Promise<number> {
    const statement = sql`DELETE FROM ${raw(this.name)} WHERE ${where}`;
    return (await this.inTurn(() => this.database.query<{ Count: number }>(statement)))[0].Count;
  }

  /** DuckDB uses an index only where it is the whole condition; OFFSET keeps others from joining it. */
  private withKeys(keys: number[]): Sql {
    return raw(`(SELECT * FROM ${this.name} WHERE key IN (${keys.join(',') || 'NULL'}) OFFSET 0)`);
  }

  withIds(ids: readonly string[]): Sql {
    return sql`(SELECT * FROM ${this.withKeys(ids.map(keyOf))} WHERE ${idIn(ids)})`;
  }

  async firstById<Row>({ from, where, after, limit }: Search, signal?: AbortSignal): Promise<Row[]> {
    const condition = and([where, after === undefined ? TRUE : sql`id > ${after}`]);
    const first = sql`WHERE ${condition} ORDER BY id LIMIT ${limit}`;
    const found = await this.database.query<{ id: string }>(sql`SELECT id FROM ${from} ${first}`, signal);
    const rows = this.withIds(found.map(({ id }) => id));
    return this.database.query<Row>(sql`SELECT id, shape, document FROM ${rows} ${first}`, signal);
  }
}
