import { badInput } from '../base/errors.js';
import type { Database } from './database.js';
import { migrate } from './migrate.js';

async function connect({ data, database }: { data: string; database?: string }): Promise<Database> {
  if (database === undefined) return (await import('./duckdb/database.js')).openDuckDb(data);
  if (!/^postgres(ql)?:\/\//.test(database)) {
    throw badInput('--database takes an address such as postgres://user:password@host:5432/name.');
  }
  return (await import('./postgres/database.js')).openPostgres(database);
}

/** PostgreSQL where `database` is given, else DuckDB in the folder `data`; brought up to the current format. */
export async function openDatabase(options: { data: string; database?: string }): Promise<Database> {
  const database = await connect(options);
  try {
    await migrate(database);
  } catch (error) {
    await database.close();
    throw error;
  }
  return database;
}
