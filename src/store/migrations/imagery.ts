import type { Session } from '../database.js';
import { sql } from '../sql.js';

export async function imagery(session: Session): Promise<void> {
  await session.query(
    sql`CREATE TABLE graphs (id TEXT PRIMARY KEY, graph TEXT NOT NULL, used_at BIGINT NOT NULL)`,
  );
}
