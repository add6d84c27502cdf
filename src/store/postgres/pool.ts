import pg from 'pg';
import { messageOf, SwathError, systemCode } from '../../base/errors.js';
import { diskFull, restarted, tooComplex } from '../failures.js';
import { raw, sql, type Sql } from '../sql.js';

const CONNECTIONS = 16;
const STREAM_ROWS = 2000;

/** Connection faults (08), a server that is stopping or full (57P, 53300), deadlocks (40), and socket errors. */
const LOST = /^(08|57P0|53300|40|E[A-Z_]{4,}$)/;
const LOST_MESSAGE =
  /^(Connection terminated|timeout exceeded|timeout expired|Client (has enc|was closed)|Cannot use a pool)/;

export function explain(error: unknown): unknown {
  if (error instanceof SwathError) return error;
  const code = systemCode(error) ?? '';
  if (code === '53100' || /^could not (extend|write)/.test(messageOf(error))) return diskFull();
  if (code === '2201B') return tooComplex();
  return LOST.test(code) || LOST_MESSAGE.test(messageOf(error)) ? restarted() : error;
}

export function clientSettings(url: string): pg.ClientConfig {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  return {
    connectionString: url,
    application_name: 'swath',
    // Compiling our long conditions costs more than it saves.
    options: '-c jit=off -c TimeZone=UTC',
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    types,
  };
}

export interface Connection {
  client: pg.PoolClient;
  query<Row>(this: void, statement: Sql, signal?: AbortSignal): Promise<Row[]>;
  /** Only inside a transaction. */
  stream<Row>(this: void, statement: Sql): AsyncIterable<Row[]>;
  /** One that `failed` may be dead or in a transaction, so it is closed and not reused. */
  release(failed: boolean): void;
}

/** Connections to PostgreSQL. Dead ones are dropped and new ones made on demand, so a restart mends itself. */
export class Pool {
  statements = 0;
  private readonly pool: pg.Pool;

  constructor(private readonly url: string) {
    this.pool = new pg.Pool({ ...clientSettings(url), max: CONNECTIONS });
    // Whoever next uses a dead connection gets the error; unheard, it would end the process.
    this.pool.on('error', () => {});
    this.pool.on('connect', (client) => client.on('error', () => {}));
  }

  /** On a connection of its own, since the pool may be full of the very statements to be stopped. */
  private async cancel(client: pg.PoolClient): Promise<void> {
    const other = new pg.Client(clientSettings(this.url)).on('error', () => {});
    try {
      await other.connect();
      await other.query('SELECT pg_cancel_backend($1)', [(client as { processID?: number }).processID]);
    } finally {
      await other.end();
    }
  }

  async connect(): Promise<Connection> {
    const client = await this.pool.connect().catch((error) => Promise.reject(explain(error) as Error));
    let cancelled = false;
    const cancel = (): void => {
      cancelled = true;
      this.cancel(client).catch(() => {});
    };

    const query = async <Row>(statement: Sql, signal?: AbortSignal): Promise<Row[]> => {
      signal?.throwIfAborted();
      signal?.addEventListener('abort', cancel);
      this.statements++;
      try {
        return (await client.query(statement.statement, [...statement.values])).rows as Row[];
      } catch (error) {
        throw signal?.aborted ? signal.reason : explain(error);
      } finally {
        signal?.removeEventListener('abort', cancel);
      }
    };

    let cursors = 0;
    return {
      client,
      query,
      async *stream<Row>(statement: Sql) {
        const cursor = `stream_${cursors++}`;
        await query(sql`DECLARE ${raw(cursor)} NO SCROLL CURSOR FOR ${statement}`);
        const next = raw(`FETCH ${STREAM_ROWS} FROM ${cursor}`);
        for (let rows; (rows = await query<Row>(next)).length > 0;) yield rows;
        await query(raw(`CLOSE ${cursor}`));
      },
      // A late cancellation must not reach the connection's next user.
      release: (failed) => client.release(failed || cancelled),
    };
  }

  close(): Promise<void> {
    return this.pool.end();
  }
}
