import type { Database } from '../database.js';
import { SEARCHED } from '../items/columns.js';
import type { ItemTableName } from '../items/table.js';
import { integer, join, raw, sql, type Sql } from '../sql.js';
import type { MemoryLimit } from './memory.js';

/** Rows. Fewer than the least are quick to scan; more than the most would not sort in memory. */
const [LEAST_RUN, MOST_RUN] = [10_000, 350_000];

/** Milliseconds after the last write, so that a burst of writes makes one run. */
const DELAY = 500;

/** The pieces of a row's cells. Those that are no words are empty or start with a separator. */
const PIECES = raw(`string_split(concat(${SEARCHED.join(', ')}), chr(2))`);

/** The rows up to `serial` that are indexed together. */
interface Run {
  serial: number;
  items: number;
}

function wordKey(word: Sql | string): Sql {
  return sql`CAST(hash(CAST(${word} AS TEXT)) >> 32 AS UINTEGER)`;
}

/** Another version of DuckDB may hash differently, and then the index is built again. */
const HASH_SAMPLE = wordKey(sql`'a sample of the hash function'`);

/**
 * Which ids have which word, sorted by word so that a look-up reads a block or two. It is built in the background,
 * and it only names candidates: rows since deleted or replaced stay in it, and those after `upTo` are not yet in it.
 */
export class WordIndex {
  /** The last serial number that it covers. */
  upTo = 0;
  private readonly words: Sql;
  private readonly runs: Sql;
  private timer?: NodeJS.Timeout;
  private updating = Promise.resolve();
  private closed = false;
  private writes = 0;
  /** The count of writes when it last found no row after `upTo`. */
  private completeAt = -1;

  constructor(
    private readonly database: Database,
    private readonly name: ItemTableName,
    private readonly memory: MemoryLimit,
  ) {
    this.words = raw(`derived.${name}_words`);
    this.runs = raw(`derived.${name}_runs`);
  }

  /** Whether it covers every row of the writes that have ended. */
  get isComplete(): boolean {
    return this.completeAt === this.writes;
  }

  /** To be called after each write. No answer depends on it, so after a failure, as on a full disk, it waits for the next write. */
  updateSoon(): void {
    this.writes++;
    clearTimeout(this.timer);
    const update = (): void => void (this.updating = this.updating.then(() => this.update()).catch(() => {}));
    if (!this.closed) this.timer = setTimeout(update, DELAY).unref();
  }

  private async update(): Promise<void> {
    const { database, words, runs, writes } = this;
    const table = raw(this.name);
    const [state] = await database.query<{ serial: number; wasted: boolean | null }>(sql`
      SELECT coalesce(max(serial), 0) AS serial, bool_or(sample <> ${HASH_SAMPLE})
        OR sum(items) > 2 * (SELECT count(*) FROM ${table} WHERE serial <= (SELECT max(serial) FROM ${runs})) AS wasted
      FROM ${runs}`);
    this.upTo = state.wasted ? 0 : state.serial;
    if (state.wasted) {
      this.completeAt = -1;
      await database.transaction(async (session) => {
        for (const emptied of [words, runs]) await session.query(sql`DELETE FROM ${emptied}`);
      });
    }

    for (;;) {
      const [run] = await database.query<Run>(sql`
        SELECT max(serial) AS serial, count(*) AS items
        FROM (SELECT serial FROM ${table} WHERE serial > ${integer(this.upTo)} ORDER BY serial LIMIT ${MOST_RUN})`);
      if (run.items === 0) this.completeAt = writes;
      if (run.items < LEAST_RUN) return;
      await this.memory.inBulk(() => this.memory.withRoom(() => this.add(run)));
      this.upTo = run.serial;
    }
  }

  private add(run: Run): Promise<void> {
    return this.database.transaction(async (session) => {
      await session.query(sql`
        INSERT INTO ${this.words} SELECT ${wordKey(sql`piece`)} AS word, id FROM (
          SELECT unnest(${PIECES}) AS piece, id FROM ${raw(this.name)}
          WHERE serial > ${integer(this.upTo)} AND serial <= ${integer(run.serial)}
        ) WHERE piece >= '0' ORDER BY word`);
      await session.query(sql`INSERT INTO ${this.runs} VALUES (${run.serial}, ${run.items}, ${HASH_SAMPLE})`);
    });
  }

  /** The first ids, in order and perhaps with repeats, that have the rarest of `words`. */
  async candidates(words: string[], after: string, limit: number, signal?: AbortSignal): Promise<string[]> {
    const keys = words.map(wordKey);
    let [key] = keys;
    if (keys.length > 1) {
      const counts = keys.map((one) => sql`(SELECT count(*) FROM ${this.words} WHERE word = ${one})`);
      const [row] = await this.database.query<{ counts: bigint[] }>(
        sql`SELECT [${join(counts)}] AS counts`,
        signal,
      );
      key = keys[row.counts.indexOf(row.counts.reduce((least, count) => (count < least ? count : least)))];
    }
    const rows = await this.database.query<{ id: string }>(
      sql`SELECT id FROM ${this.words} WHERE word = ${key} AND id > ${after} ORDER BY id LIMIT ${limit}`,
      signal,
    );
    return rows.map(({ id }) => id);
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }
}
