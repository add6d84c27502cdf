import type { Session } from '../database.js';
import { sql } from '../sql.js';

export async function server(session: Session): Promise<void> {
  await session.query(sql`CREATE TABLE secrets (name TEXT PRIMARY KEY, value TEXT NOT NULL)`);
}
