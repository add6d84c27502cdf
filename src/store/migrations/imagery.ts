import type { Session } from '../database.js';
import { raw } from '../sql.js';

const STATEMENTS = [
  // RDA graphs as JSON, by the id that was handed out; and saved templates.
  'CREATE TABLE graphs (id TEXT PRIMARY KEY, graph TEXT NOT NULL, used_at BIGINT NOT NULL)',
  'CREATE TABLE templates (id TEXT PRIMARY KEY, graph TEXT NOT NULL)',
  // What scans found. The records themselves are items, made from these.
  `CREATE TABLE deliveries (lead TEXT PRIMARY KEY, root TEXT NOT NULL, signature TEXT NOT NULL, record_id TEXT,
     removed BOOLEAN NOT NULL, content TEXT NOT NULL)`,
  // The other ids that find a record: its aliases and its parts.
  'CREATE TABLE record_names (name TEXT NOT NULL, record_id TEXT NOT NULL, PRIMARY KEY (name, record_id))',
];

export async function imagery(session: Session): Promise<void> {
  for (const statement of STATEMENTS) await session.query(raw(statement));
}
