import DataLoader from 'dataloader';
import { LRUCache } from 'lru-cache';
import { takingTurns } from '../base/turns.js';
import type { Image } from '../raster/graph/image.js';
import { graphOf, type RdaGraph } from '../raster/graph/rda.js';
import type { Session } from '../store/database.js';
import { join, sql } from '../store/sql.js';

const DAY = 86_400_000;

/** The graphs whose ids were handed out. They are stored as written, so each use sees the files as they are then. */
export class GraphStore {
  /** What has been written or marked as used within a day. */
  private readonly fresh = new LRUCache<string, Promise<unknown>>({ max: 100_000, ttl: DAY });
  private readonly writes = new DataLoader<Image, null>((images) => this.write(images), {
    cache: false,
    maxBatchSize: 500,
  });
  /** DuckDB fails one of two writes to the same row at once. */
  private readonly inTurn = takingTurns();

  constructor(private readonly session: Session) {}

  /** Resolves once the graph is on disk. */
  async save(image: Image): Promise<void> {
    await this.once(image.id, () => this.writes.load(image));
  }

  async find(id: string): Promise<RdaGraph | null> {
    const [row] = await this.session.query<{ graph: string } | undefined>(
      sql`SELECT graph FROM graphs WHERE id = ${id}`,
    );
    if (!row) return null;
    await this.once(id, () =>
      this.inTurn(() =>
        this.session.query(sql`UPDATE graphs SET used_at = ${BigInt(Date.now())} WHERE id = ${id}`),
      ),
    );
    return JSON.parse(row.graph) as RdaGraph;
  }

  async forgetUnused(days: number): Promise<void> {
    await this.inTurn(() =>
      this.session.query(
        sql`DELETE FROM graphs WHERE used_at < ${BigInt(Math.floor(Date.now() - days * DAY))}`,
      ),
    );
  }

  private once(id: string, write: () => Promise<unknown>): Promise<unknown> {
    const writing = this.fresh.get(id) ?? write();
    if (!this.fresh.has(id)) this.fresh.set(id, writing);
    return writing.catch((error: unknown) => {
      this.fresh.delete(id);
      throw error;
    });
  }

  private async write(images: readonly Image[]): Promise<null[]> {
    // In order, so that two replicas cannot deadlock.
    const rows = images
      .toSorted((a, b) => (a.id < b.id ? -1 : 1))
      .map((image) => sql`(${image.id}, ${JSON.stringify(graphOf(image))}, ${BigInt(Date.now())})`);
    await this.inTurn(() =>
      this.session.query(
        sql`INSERT INTO graphs VALUES ${join(rows)} ON CONFLICT (id) DO UPDATE SET used_at = excluded.used_at`,
      ),
    );
    return images.map(() => null);
  }
}
