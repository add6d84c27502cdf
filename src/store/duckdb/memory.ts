import type { Session } from '../database.js';
import { OutOfMemory } from '../failures.js';
import { raw, sql } from '../sql.js';

/** Megabytes. Past its limit DuckDB drops cached blocks, and sorts on disk. This one holds the rows of a million items. */
export const USUAL_MEMORY = 800;

/** Bulk work would fill any limit and gain little by it. A load needs this much to sort, and later to commit. */
const BULK_MEMORY = { sorting: 300, committing: 120 };

/** Megabytes of the index of keys for each row. They come on top of any limit, since DuckDB never drops them. */
const KEY_MEMORY = 48e-6;

/** Keeps DuckDB's limit, which is one for the whole database, in step with its size and its work. */
export class MemoryLimit {
  private running = 0;
  private coming = 0;
  /** Whether the limit for bulk has proved too low for what is running now. */
  private crowded = false;
  private changing: Promise<unknown> = Promise.resolve();

  constructor(private readonly session: Pick<Session, 'query'>) {}

  /** DuckDB refuses a limit below what running statements hold. The one in force then stays, which is no failure. */
  adjust(): Promise<unknown> {
    return (this.changing = this.changing.then(() => this.set()).catch(() => {}));
  }

  /** Counts in the keys of rows that are not yet committed, until the function that it gives is called. */
  reserve(rows: number): () => void {
    this.coming += rows;
    return () => void (this.coming -= rows);
  }

  /** Runs work that commits so many new `rows`, under the limit for bulk. */
  async inBulk<T>(work: () => Promise<T>, rows = 0): Promise<T> {
    const release = this.reserve(rows);
    this.running++;
    try {
      await this.adjust();
      return await work();
    } finally {
      if (--this.running === 0) this.crowded = false;
      release();
      await this.adjust();
    }
  }

  /** Runs work that leaves nothing behind when it fails. If the limit for bulk fails it, it runs again under the usual one. */
  async withRoom<T>(work: () => Promise<T>): Promise<T> {
    const wasLow = this.isLow;
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof OutOfMemory && (wasLow || this.running > 0))) throw error;
      this.crowded = this.running > 0;
      await this.adjust();
      return work();
    }
  }

  private get isLow(): boolean {
    return this.running > 0 && !this.crowded;
  }

  private async set(): Promise<void> {
    const [{ rows }] = await this.session.query<{ rows: number }>(
      sql`SELECT CAST(coalesce(sum(estimated_size), 0) AS BIGINT) AS rows FROM duckdb_tables() WHERE index_count > 0`,
    );
    const [stored, coming] = [KEY_MEMORY * rows, KEY_MEMORY * this.coming];
    const working = this.isLow
      ? Math.max(BULK_MEMORY.sorting, BULK_MEMORY.committing + coming)
      : USUAL_MEMORY + coming;
    await this.session.query(raw(`SET memory_limit = '${Math.round(stored + working)}MB'`));
  }
}
