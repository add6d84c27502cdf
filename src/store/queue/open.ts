import type { Logger } from 'pino';
import type { Database } from '../database.js';
import { embeddedQueue } from './embedded.js';
import type { Queue } from './queue.js';

/** `url` is PostgreSQL's, where that is the database. */
export async function openQueue(database: Database, url: string | undefined, log: Logger): Promise<Queue> {
  if (url === undefined) return embeddedQueue(database);
  const { postgresQueue } = await import('./postgres.js');
  return postgresQueue(database, url, log);
}
