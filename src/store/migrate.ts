import { unsupported } from '../base/errors.js';
import type { Database, Session } from './database.js';
import { imagery } from './migrations/imagery.js';
import { jobs } from './migrations/jobs.js';
import { server } from './migrations/server.js';
import { vectors } from './migrations/vectors.js';
import { sql } from './sql.js';

export type Migration = (session: Session) => Promise<void>;

/** The format's version is the number of these that have run. Append; never edit a released one. */
export const MIGRATIONS: Migration[] = [imagery, vectors, jobs, server];

export async function migrate(database: Database, migrations = MIGRATIONS): Promise<void> {
  await database.transaction(async (session) => {
    await session.query(session.dialect.lock('migrations'));
    await session.query(sql`CREATE TABLE IF NOT EXISTS migrations (version INTEGER PRIMARY KEY)`);
    const applied = (await session.query(sql`SELECT version FROM migrations`)).length;
    if (applied > migrations.length) {
      throw unsupported(
        `This data has format ${applied}, and this Swath reads up to ${migrations.length}. Upgrade Swath.`,
      );
    }
    for (let version = applied + 1; version <= migrations.length; version++) {
      await migrations[version - 1](session);
      await session.query(sql`INSERT INTO migrations VALUES (${version})`);
    }
  });
}
