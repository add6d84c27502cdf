import { messageOf, SwathError } from '../../base/errors.js';
import type { Database, Transaction } from '../database.js';
import { idList } from '../items/ids.js';
import type { ItemTable, ItemTableName } from '../items/table.js';
import { and, raw, sql, TRUE, type Sql } from '../sql.js';
import { postgresDialect as dialect } from './dialect.js';
import { Listener, SHARED_CHANNEL } from './listener.js';
import { copyItems } from './load.js';
import { Pool, type Connection } from './pool.js';

async function checkServer(pool: Pool, url: string): Promise<void> {
  const server = url.replace(/^.*[@]|^\w+:\/\/|\?.*$/g, '');
  const connection = await pool.connect().catch((error) => {
    const cause = error instanceof SwathError ? 'it does not answer' : messageOf(error);
    throw new SwathError('UNAVAILABLE', `Cannot use PostgreSQL at ${server}: ${cause}. Check --database.`);
  });
  const postgis = await connection
    .query(sql`SELECT name FROM pg_available_extensions WHERE name = 'postgis'`)
    .finally(() => connection.release(false));
  if (postgis.length === 0) {
    throw new SwathError('UNSUPPORTED', `PostgreSQL at ${server} has no PostGIS. Install it there.`);
  }
}

export async function openPostgres(url: string): Promise<Database> {
  const pool = new Pool(url);
  await checkServer(pool, url).catch(async (error) => {
    await pool.close();
    throw error;
  });
  const listener = new Listener(url);

  async function connected<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const connection = await pool.connect();
    let failed = true;
    try {
      const result = await work(connection);
      failed = false;
      return result;
    } finally {
      connection.release(failed);
    }
  }

  function query<Row>(statement: Sql, signal?: AbortSignal): Promise<Row[]> {
    return connected((connection) => connection.query(statement, signal));
  }

  function atomically<T>(work: (connection: Connection) => Promise<T>, snapshot = false): Promise<T> {
    return connected(async (connection) => {
      await connection.query(snapshot ? sql`BEGIN ISOLATION LEVEL REPEATABLE READ` : sql`BEGIN`);
      const result = await work(connection);
      await connection.query(sql`COMMIT`);
      return result;
    });
  }

  function session(connection: Connection): Transaction {
    return {
      dialect,
      query: connection.query,
      stream: connection.stream,
      loadItems: (table, batches) => copyItems(connection, table, batches, TRUE),
    };
  }

  function items(name: ItemTableName): ItemTable {
    const table = raw(name);
    return {
      load: (batches, visible, signal) =>
        atomically((connection) => copyItems(connection, name, batches, visible, signal)),
      async delete(where) {
        const [{ count }] = await query<{ count: number }>(
          sql`WITH deleted AS (DELETE FROM ${table} WHERE ${where} RETURNING 1) SELECT count(*) FROM deleted`,
        );
        return count;
      },
      withIds: (ids) => sql`(SELECT * FROM ${table} WHERE id = ANY(${idList(ids)}))`,
      get: (ids, where, signal) =>
        query(
          sql`SELECT id, shape, document FROM ${table} WHERE id = ANY(${idList(ids)}) AND ${where}`,
          signal,
        ),
      withPlacements: (read) => read(),
      firstById({ from, where, after, limit }, signal) {
        const condition = and([where, after === undefined ? TRUE : sql`id > ${after}`]);
        return query(
          sql`SELECT id, shape, document FROM ${from} WHERE ${condition} ORDER BY id LIMIT ${limit}`,
          signal,
        );
      },
    };
  }

  return {
    dialect,
    query,
    transaction: (work, options) => atomically((connection) => work(session(connection)), options?.snapshot),
    async *stream<Row>(statement: Sql) {
      const connection = await pool.connect();
      let failed = true;
      try {
        await connection.query(sql`BEGIN`);
        yield* connection.stream<Row>(statement);
        await connection.query(sql`COMMIT`);
        failed = false;
      } finally {
        connection.release(failed);
      }
    },
    items,
    async notify(channel, text) {
      await query(sql`SELECT pg_notify(${SHARED_CHANNEL}, ${`${channel}\n${text}`})`);
    },
    listen: (channel, handler) => listener.listen(channel, handler),
    get statements() {
      return pool.statements;
    },
    async close() {
      await Promise.all([listener.close(), pool.close()]);
    },
  };
}
