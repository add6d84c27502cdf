import type { Session } from '../database.js';
import { sql } from '../sql.js';

/** Times are epoch milliseconds. */
export async function jobs(session: Session): Promise<void> {
  await session.query(sql`CREATE TABLE jobs (
    id TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    owner TEXT,
    caller TEXT NOT NULL,
    input TEXT NOT NULL,
    state TEXT NOT NULL,
    attempt BIGINT NOT NULL,
    cancel_requested BOOLEAN NOT NULL,
    report TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    finished_at BIGINT
  )`);
  await session.query(sql`CREATE TABLE uploads (folder TEXT PRIMARY KEY, created_at BIGINT NOT NULL)`);
  await session.query(sql`CREATE TABLE ingest_mappings (bucket TEXT PRIMARY KEY, mapping TEXT NOT NULL)`);
  await session.query(sql`CREATE TABLE inbox_files (
    location TEXT PRIMARY KEY,
    version TEXT NOT NULL,
    mappings TEXT NOT NULL,
    content TEXT,
    fingerprint TEXT,
    job_id TEXT NOT NULL
  )`);
  await session.query(
    sql`CREATE TABLE classifiers (id TEXT PRIMARY KEY, owner TEXT, description TEXT NOT NULL)`,
  );
  await session.query(sql`CREATE TABLE queue_workers (id TEXT PRIMARY KEY, seen_at BIGINT NOT NULL)`);
}
