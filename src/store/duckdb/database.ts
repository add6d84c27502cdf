import { EventEmitter } from 'node:events';
import { rm } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../base/errors.js';
import type { Database, Transaction } from '../database.js';
import { sql, TRUE, type Sql } from '../sql.js';
import { duckDbDialect as dialect } from './dialect.js';
import { Engine, type Connection } from './engine.js';
import { DuckDbItems } from './items.js';
import { countSpooled, insertSpooled } from './load.js';
import { MemoryLimit } from './memory.js';
import { spool, spoolFolder } from './spool.js';

const RETRIES = 40;

/** Where PostgreSQL waits for a row that another transaction has changed or added, DuckDB fails; so we retry. */
function isConflict(error: unknown, { statement }: Sql): boolean {
  const message = messageOf(error);
  if (/Duplicate key/.test(message) && statement.includes('ON CONFLICT')) return true;
  return /TransactionContext Error.*(conflict|constraint violation)/is.test(message);
}

export async function openDuckDb(folder: string): Promise<Database> {
  const engine = new Engine(folder);
  (await engine.connect()).release();
  await rm(spoolFolder(folder), { recursive: true, force: true });

  async function connected<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const connection = await engine.connect();
    let clean = false;
    try {
      const result = await work(connection);
      clean = true;
      return result;
    } finally {
      connection.release(clean);
    }
  }

  async function query<Row>(statement: Sql, signal?: AbortSignal): Promise<Row[]> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await connected((connection) => connection.query<Row>(statement, signal));
      } catch (error) {
        if (attempt > RETRIES || !isConflict(error, statement)) throw error;
        await sleep(attempt * 5 * Math.random());
      }
    }
  }

  const memory = new MemoryLimit({ query });

  function transaction<T>(work: (session: Transaction) => Promise<T>): Promise<T> {
    return connected(async ({ query, stream }) => {
      const releases: (() => void)[] = [];
      const session: Transaction = {
        dialect,
        query,
        stream,
        loadItems: (table, batches) =>
          spool(folder, batches, async (spooled) => {
            releases.push(memory.reserve(await countSpooled(session, spooled)));
            await memory.inBulk(() => insertSpooled(session, table, spooled, TRUE));
          }),
      };
      try {
        await query(sql`BEGIN`);
        const result = await work(session);
        await query(sql`COMMIT`);
        return result;
      } finally {
        for (const release of releases) release();
      }
    });
  }

  const channels = new EventEmitter().setMaxListeners(0);
  const database: Database = {
    dialect,
    query: (statement, signal) => memory.withRoom(() => query(statement, signal)),
    transaction,
    async *stream<Row>(statement: Sql) {
      const connection = await engine.connect();
      try {
        await connection.query(sql`BEGIN`);
        yield* connection.stream<Row>(statement);
      } finally {
        connection.release();
      }
    },
    items: (table) => tables[table],
    notify: (channel, text) => Promise.resolve(void channels.emit(channel, text)),
    listen(channel, handler) {
      channels.on(channel, handler);
      return Promise.resolve(() => void channels.off(channel, handler));
    },
    get statements() {
      return engine.statements;
    },
    close() {
      for (const table of Object.values(tables)) table.close();
      return engine.close();
    },
  };
  await memory.adjust();
  const tables = {
    items: new DuckDbItems(database, 'items', folder, memory),
    records: new DuckDbItems(database, 'records', folder, memory),
  };
  return database;
}
