import { blobValue, DuckDBInstance, type DuckDBConnection } from '@duckdb/node-api';
import { messageOf, SwathError } from '../base/errors.js';
import type { Database, Session } from './database.js';
import { sql, type Sql } from './sql.js';

async function run<Row>(connection: DuckDBConnection, query: Sql): Promise<Row[]> {
  const values = query.values.map((value) => (value instanceof Uint8Array ? blobValue(value) : value));
  const rows = (await connection.runAndReadAll(query.statement, values)).getRowObjectsJS();
  for (const row of rows) {
    for (const [name, value] of Object.entries(row)) if (typeof value === 'bigint') row[name] = Number(value);
  }
  return rows as Row[];
}

export async function openDuckDb(file: string): Promise<Database> {
  const instance = await DuckDBInstance.create(file, { autoinstall_known_extensions: 'false' }).catch(
    (error) => {
      if (!/lock/i.test(messageOf(error))) throw error;
      throw new SwathError(
        'UNAVAILABLE',
        `Another Swath is using ${file}. Stop it, or choose another folder with --data.`,
      );
    },
  );

  async function connected<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const connection = await instance.connect();
    try {
      return await work({ query: (statement) => run(connection, statement) });
    } finally {
      connection.closeSync();
    }
  }

  return {
    query: (statement) => connected((session) => session.query(statement)),
    transaction: (work) =>
      connected(async (session) => {
        await session.query(sql`BEGIN`);
        const result = await work(session);
        await session.query(sql`COMMIT`);
        return result;
      }),
    close: () => Promise.resolve(instance.closeSync()),
  };
}
