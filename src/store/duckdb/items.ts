import type { Database, Session } from '../database.js';
import { keyOf } from '../items/columns.js';
import { idIn } from '../items/ids.js';
import type { Batches, ItemTable, ItemTableName, Search } from '../items/table.js';
import { and, integer, raw, sql, TRUE, type Sql } from '../sql.js';
import { insertSpooled, spool } from './load.js';
import { WordIndex } from './wordIndex.js';

/** Of a search's words, how many are tried in the index. */
const MOST_WORDS = 4;
/** Candidates fetched for each result that is wanted, in each attempt before the table is scanned. */
const ATTEMPTS = [1.1, 8];

export class DuckDbItems implements ItemTable {
  private writing: Promise<unknown> = Promise.resolve();
  private readonly index: WordIndex;

  constructor(
    private readonly database: Database,
    private readonly name: ItemTableName,
    private readonly folder: string,
  ) {
    this.index = new WordIndex(database, name);
    this.index.updateSoon();
  }

  /** Writers take turns, which is what keeps ids unique. */
  private inTurn<T>(write: (session: Session) => Promise<T>): Promise<T> {
    const result = this.writing.then(() => this.database.transaction(write));
    this.writing = result.then(
      () => this.index.updateSoon(),
      () => {},
    );
    return result;
  }

  /** Its turn begins only when the last batch has come, so a slow source holds nobody up. */
  load(batches: Batches, visible: Sql, signal?: AbortSignal): Promise<void> {
    return spool(
      this.folder,
      batches,
      (spooled) => this.inTurn((session) => insertSpooled(session, this.name, spooled, visible, signal)),
      signal,
    );
  }

  delete(where: Sql): Promise<number> {
    const table = raw(this.name);
    return this.inTurn(async (session) => {
      const highest = sql`greatest(serial, (SELECT max(serial) FROM ${table}))`;
      await session.query(sql`UPDATE derived.${table}_deleted SET serial = ${highest}`);
      return (await session.query<{ Count: number }>(sql`DELETE FROM ${table} WHERE ${where}`))[0].Count;
    });
  }

  /**
   * DuckDB uses an index only where it is the whole condition. OFFSET keeps the outer query's conditions from joining
   * it, and MATERIALIZED those that a join or a sort derives as it runs.
   */
  private withKeys(ids: readonly string[]): Sql {
    const rows = `SELECT * FROM ${this.name} WHERE key IN (${ids.map(keyOf).join(',') || 'NULL'}) OFFSET 0`;
    return raw(`(WITH fetched AS MATERIALIZED (${rows}) SELECT * FROM fetched)`);
  }

  withIds(ids: readonly string[]): Sql {
    return sql`(SELECT * FROM ${this.withKeys(ids)} WHERE ${idIn(ids)})`;
  }

  async firstById<Row>({ from, where, words, after, limit }: Search, signal?: AbortSignal): Promise<Row[]> {
    const { database, index } = this;
    const first = (from: Sql, columns: string, condition = TRUE): Promise<(Row & { id: string })[]> => {
      const all = and([condition, where, after === undefined ? TRUE : sql`id > ${after}`]);
      return database.query(
        sql`SELECT ${raw(columns)} FROM ${from} WHERE ${all} ORDER BY id LIMIT ${limit}`,
        signal,
      );
    };
    // Ids are found first, and then their rows, which leaves the wide columns of all other rows unread.
    const findIds = async (condition?: Sql): Promise<string[]> =>
      (await first(from, 'id', condition)).map(({ id }) => id);
    const fetch = (ids: string[], condition?: Sql): Promise<Row[]> =>
      first(this.withKeys(ids), 'id, shape, document', condition);

    const { upTo } = index;
    for (const factor of upTo > 0 && words.length > 0 ? ATTEMPTS : []) {
      const wanted = Math.ceil(limit * factor);
      const [indexed, newer] = await Promise.all([
        index.candidates(words.slice(0, MOST_WORDS), after ?? '', wanted, signal),
        findIds(sql`serial > ${integer(upTo)}`),
      ]);
      // Where there are more candidates, nothing is known of the ids after the last one.
      const isAll = indexed.length < wanted;
      const rows = await fetch([...indexed, ...newer], isAll ? TRUE : sql`id <= ${indexed.at(-1)!}`);
      if (index.upTo >= upTo && (isAll || rows.length === limit)) return rows;
    }
    return fetch(await findIds());
  }

  close(): void {
    this.index.close();
  }
}
