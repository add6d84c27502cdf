import { hkdfSync, randomBytes } from 'node:crypto';
import type { Database } from '../../store/database.js';
import { sql } from '../../store/sql.js';

/** Made by whichever replica asks first. */
async function storedSecret(database: Database): Promise<string> {
  const fresh = randomBytes(32).toString('base64');
  await database.query(sql`INSERT INTO secrets VALUES ('links', ${fresh}) ON CONFLICT DO NOTHING`);
  const [{ value }] = await database.query<{ value: string }>(
    sql`SELECT value FROM secrets WHERE name = 'links'`,
  );
  return value;
}

/** The key that signs URLs, the same on every replica: from the JWT secret, or else from the database. */
export async function signingKey(jwtSecret: string | undefined, database: Database): Promise<Buffer> {
  return Buffer.from(hkdfSync('sha256', jwtSecret ?? (await storedSecret(database)), '', 'swath links', 32));
}
