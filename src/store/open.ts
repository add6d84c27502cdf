import { join } from 'node:path';
import type { Database } from './database.js';
import { openDuckDb } from './duckdb.js';
import { migrate } from './migrate.js';

export async function openDatabase(options: { data: string; database?: string }): Promise<Database> {
  const database = await openDuckDb(join(options.data, 'swath.duckdb'));
  await migrate(database);
  return database;
}
