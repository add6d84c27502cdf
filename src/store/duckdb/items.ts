import type { Batches } from '../batches/batch.js';
import type { Database, Session } from '../database.js';
import { ENTRY } from '../items/cells.js';
import { keyOf } from '../items/columns.js';
import { compareIds, idIn } from '../items/ids.js';
import type { ItemRow, ItemTable, ItemTableName, Placements, Search } from '../items/table.js';
import { and, raw, sql, TRUE, type Sql } from '../sql.js';
import { countSpooled, insertSpooled } from './load.js';
import type { MemoryLimit } from './memory.js';
import { spool, type Spooled } from './spool.js';
import { WordIndex } from './wordIndex.js';

/** Of a search's words, how many are tried in the index. */
const MOST_WORDS = 4;
/** Candidates fetched for each result that is wanted, in each attempt before the table is scanned. */
const ATTEMPTS = [1.1, 8];

/** Rows beyond a page that a search of an area reads whole, before it takes the area for a large one. */
const NEIGHBOURS = 1000;

/** Past this many, as with free-form tags, nearly every slot is in use for every attribute. */
const MOST_LAYOUTS = 1000;

export class DuckDbItems implements ItemTable {
  private writing: Promise<unknown> = Promise.resolve();
  private writers = 0;
  private placements?: Promise<Placements | undefined>;
  private readonly index: WordIndex;

  constructor(
    private readonly database: Database,
    private readonly name: ItemTableName,
    private readonly folder: string,
    private readonly memory: MemoryLimit,
  ) {
    this.index = new WordIndex(database, name, memory);
    this.index.updateSoon();
  }

  /** Writers take turns, which is what keeps ids unique. */
  private inTurn<T>(write: (session: Session) => Promise<T>): Promise<T> {
    this.writers++;
    this.placements = undefined;
    const result = this.writing
      .then(() => this.memory.withRoom(() => this.database.transaction(write)))
      .finally(() => {
        this.writers--;
        this.index.updateSoon();
      });
    this.writing = result.catch(() => {});
    return result;
  }

  /** Its turn begins only when the last batch has come, so a slow source holds nobody up. */
  load(batches: Batches, visible: Sql, signal?: AbortSignal): Promise<void> {
    const insert = (spooled: Spooled[]): Promise<void> =>
      this.inTurn((session) => insertSpooled(session, this.name, spooled, visible, signal));
    const insertMany = async (spooled: Spooled[]): Promise<void> =>
      this.memory.inBulk(() => insert(spooled), await countSpooled(this.database, spooled));
    return spool(
      this.folder,
      batches,
      (spooled) => (spooled.length > 1 ? insertMany : insert)(spooled),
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

  /** DuckDB uses an index only where it is the whole of a statement's WHERE. */
  private withKeys(ids: readonly string[]): Sql {
    return raw(`${this.name} WHERE key IN (${ids.map(keyOf).join(',') || 'NULL'})`);
  }

  /** OFFSET keeps the outer query's conditions out of that WHERE, and MATERIALIZED those that a join or sort derives. */
  withIds(ids: readonly string[]): Sql {
    return sql`(WITH fetched AS MATERIALIZED (SELECT * FROM ${this.withKeys(ids)} OFFSET 0)
      SELECT * FROM fetched WHERE ${idIn(ids)})`;
  }

  /** Not through `withIds`, whose statement takes three times as long to plan as this one to run. */
  async get(ids: readonly string[], where: Sql, signal?: AbortSignal): Promise<ItemRow[]> {
    if (ids.length === 0) return [];
    const wanted = new Set(ids);
    const rows = await this.database.query<ItemRow & { matches: boolean | null }>(
      sql`SELECT id, shape, document, ${where} AS matches FROM ${this.withKeys(ids)}`,
      signal,
    );
    return rows.filter(({ id, matches }) => matches && wanted.has(id));
  }

  async firstById(search: Search, signal?: AbortSignal): Promise<ItemRow[]> {
    const { from, ids, words, after, limit } = search;
    const where = and([search.where, after === undefined ? TRUE : sql`id > ${after}`]);
    const first = <Row>(columns: string, narrowing = TRUE): Promise<Row[]> =>
      this.database.query<Row>(
        sql`SELECT ${raw(columns)} FROM ${from} WHERE ${and([narrowing, where])} ORDER BY id LIMIT ${limit}`,
        signal,
      );
    const firstOf = async (candidates: string[], condition: Sql): Promise<ItemRow[]> =>
      (await this.get(candidates, condition, signal)).sort((a, b) => compareIds(a.id, b.id)).slice(0, limit);
    if (ids) return firstOf(ids, where);

    const { upTo } = this.index;
    for (const factor of upTo > 0 && words.length > 0 ? ATTEMPTS : []) {
      const wanted = Math.ceil(limit * factor);
      const [indexed, newer] = await Promise.all([
        this.index.candidates(words.slice(0, MOST_WORDS), after ?? '', wanted, signal),
        this.index.isComplete ? [] : first<{ id: string }>('id', sql`serial > ${upTo}`),
      ]);
      const rows = await firstOf([...indexed, ...newer.map(({ id }) => id)], where);
      // Where there may be more candidates, nothing is known of the ids after the last one.
      const isFull = rows.length === limit && compareIds(rows[limit - 1].id, indexed.at(-1) ?? '') <= 0;
      if ((indexed.length < wanted || isFull) && this.index.upTo >= upTo) return rows;
    }

    if (search.isLocal) {
      // Neighbours share their blocks, so all the rows of a small area cost less to read than a page to fetch by id.
      const rows = await this.database.query<ItemRow & { found: number }>(
        sql`SELECT *, count(*) OVER () AS found
            FROM (SELECT id, shape, document FROM ${from} WHERE ${where} LIMIT ${limit + NEIGHBOURS}) ORDER BY id LIMIT ${limit}`,
        signal,
      );
      if (rows.length === 0 || rows[0].found < limit + NEIGHBOURS) return rows;
    }

    // Ids are found first, and then their rows, which leaves the wide columns of all other rows unread.
    const found = await first<{ id: string; serial: number }>('id, serial');
    const unchanged = sql`serial <= ${found.reduce((most, { serial }) => Math.max(most, serial), 0)}`;
    const rows = await firstOf(
      found.map(({ id }) => id),
      unchanged,
    );
    // A write between the two statements can leave the page short, which would look like the end of the list.
    return rows.length === found.length ? rows : first('id, shape, document');
  }

  private async findPlacements(): Promise<Placements | undefined> {
    const rows = await this.database.query<{ layout: string | null }>(
      sql`SELECT DISTINCT layout FROM ${raw(this.name)} LIMIT ${MOST_LAYOUTS + 1}`,
    );
    if (rows.length > MOST_LAYOUTS) return undefined;
    return new Set(rows.flatMap(({ layout }) => (layout ?? '').split(ENTRY).map((entry) => ENTRY + entry)));
  }

  async withPlacements<T>(read: (placements?: Placements) => Promise<T>): Promise<T> {
    if (this.writers > 0) return read();
    const known = (this.placements ??= this.findPlacements().catch(() => undefined));
    const result = await read(await known);
    return this.placements === known ? result : read();
  }

  close(): void {
    this.index.close();
  }
}
