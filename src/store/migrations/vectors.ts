import type { Session } from '../database.js';
import { ITEM_TABLES } from '../items/table.js';
import { sql } from '../sql.js';

export async function vectors(session: Session): Promise<void> {
  for (const table of ITEM_TABLES) {
    for (const statement of session.dialect.createItems(table)) await session.query(statement);
  }
  await session.query(
    sql`CREATE TABLE listings (id TEXT PRIMARY KEY, listing TEXT NOT NULL, used_at BIGINT NOT NULL)`,
  );
}
