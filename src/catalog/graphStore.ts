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
  /** What has been written within a day. */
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
    if (!this.fresh.has(image.id)) this.fresh.set(image.id, this.writes.load(image));
    await this.fresh.get(image.id)!.catch((error: unknown) => {
      this.fresh.delete(image.id);
      throw error;
    });
  }

  /** In the order of `ids`, with null for each that is not stored. */
  async find(ids: readonly string[]): Promise<(RdaGraph | null)[]> {
    const rows = await this.session.query<{ id: string; graph: string; usedAt: number }>(
      sql`SELECT id, graph, used_at AS "usedAt" FROM graphs WHERE id IN (${join(ids)})`,
    );
    const idle = rows.filter(({ usedAt }) => usedAt < Date.now() - DAY).map(({ id }) => id);
    if (idle.length > 0)
      await this.inTurn(() =>
        this.session.query(
          sql`UPDATE graphs SET used_at = ${BigInt(Date.now())} WHERE id IN (${join(idle)})`,
        ),
      );
    const graphs = new Map(rows.map(({ id, graph }) => [id, JSON.parse(graph) as RdaGraph]));
    return ids.map((id) => graphs.get(id) ?? null);
  }

  async forgetUnused(days: number): Promise<void> {
    await this.inTurn(() =>
      this.session.query(
        sql`DELETE FROM graphs WHERE used_at < ${BigInt(Math.floor(Date.now() - days * DAY))}`,
      ),
    );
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
