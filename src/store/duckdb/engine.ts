import { join } from 'node:path';
import type { DuckDBConnection, DuckDBInstance as Instance } from '@duckdb/node-api';
import { messageOf, SwathError } from '../../base/errors.js';
import { diskFull, interruptedRead, OutOfMemory, restarted, shuttingDown, tooComplex } from '../failures.js';
import type { Sql } from '../sql.js';
import { DuckDBInstance } from './driver.js';
import { registerFunctions } from './functions.js';
import { USUAL_MEMORY } from './memory.js';
import { bound, plain } from './values.js';

const IDLE_CONNECTIONS = 8;

const SETTINGS = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  memory_limit: `${USUAL_MEMORY}MB`,
  write_buffer_row_group_count: '1',
  // Every result that has an order asks for it, and without this one thread would do a whole load.
  preserve_insertion_order: 'false',
  // A quarter of the default: a search by box skips more blocks, and fetching one row reads less.
  default_block_size: '65536',
  // Fetching a tile's or a large page's rows one by one still beats reading every document.
  index_scan_max_count: '20000',
};

export function explain(error: unknown): unknown {
  if (error instanceof SwathError) return error;
  const message = messageOf(error);
  if (/No space left|File too large|quota exceeded|not enough space/i.test(message)) return diskFull();
  if (/pattern too large|invalid repetition size/.test(message)) return tooComplex();
  return /Out of Memory|could not allocate|failed to pin/i.test(message) ? new OutOfMemory() : error;
}

/** The change is in the log, and only the checkpoint after it failed: to report a failure would be untrue. */
const DURABLE = /COMMIT succeeded and is durable/;
class Committed extends Error {}

async function start(folder: string): Promise<Instance> {
  const file = join(folder, 'swath.duckdb');
  const instance = await DuckDBInstance.create(file, SETTINGS).catch((error) => {
    if (!/set lock/i.test(messageOf(error))) throw explain(error);
    throw new SwathError(
      'UNAVAILABLE',
      `Another Swath is using ${file}. Stop it, or choose another folder with --data.`,
    );
  });
  const connection = await instance.connect();
  // These make a file smaller, and every load and search slower. DuckDB passes this one over among SETTINGS.
  await connection.run(`SET GLOBAL disabled_compression_methods = 'fsst,alp,alprd'`);
  registerFunctions(connection);
  connection.closeSync();
  return instance;
}

/** One connection. Releasing it rolls back what it has not committed. */
export interface Connection {
  query<Row>(this: void, statement: Sql, signal?: AbortSignal): Promise<Row[]>;
  /** Only inside a transaction. */
  stream<Row>(this: void, statement: Sql): AsyncIterable<Row[]>;
  /** One that is `clean`, with no transaction or stream open, is kept for the next user. */
  release(clean?: boolean): void;
}

/** The DuckDB file. DuckDB refuses all work after a failed checkpoint, as on a full disk, so then it is reopened. */
export class Engine {
  statements = 0;
  private instance?: Promise<Instance>;
  private stopping: Promise<void> = Promise.resolve();
  private closed = false;
  private readonly connections = new Set<DuckDBConnection>();
  private idle: DuckDBConnection[] = [];
  private readonly running = new Set<Promise<unknown>>();

  constructor(readonly folder: string) {}

  async connect(): Promise<Connection> {
    if (this.closed) throw shuttingDown();
    const opened = (this.instance ??= this.stopping.then(() => start(this.folder)));
    const instance = await opened.catch((error: unknown) => {
      if (this.instance === opened) this.instance = undefined;
      throw error;
    });

    const call = async <T>(work: () => Promise<T>): Promise<T> => {
      if (this.instance !== opened) throw this.closed ? shuttingDown() : restarted();
      const result = work();
      this.running.add(result);
      try {
        return await result;
      } catch (error) {
        if (
          /^FATAL|has been invalidated|autocheckpoint failed/.test(messageOf(error)) &&
          this.instance === opened
        )
          this.stop();
        throw this.closed
          ? shuttingDown()
          : DURABLE.test(messageOf(error))
            ? new Committed()
            : explain(error);
      } finally {
        this.running.delete(result);
      }
    };

    const native = this.idle.pop() ?? (await call(() => instance.connect()));
    this.connections.add(native);
    const count = (): number => this.statements++;
    return {
      async query<Row>(statement: Sql, signal?: AbortSignal) {
        signal?.throwIfAborted();
        count();
        const interrupt = (): void => native.interrupt();
        signal?.addEventListener('abort', interrupt);
        try {
          const result = await call(() => native.runAndReadAll(...bound(statement)));
          return plain<Row>(result.getRowObjectsJS());
        } catch (error) {
          if (error instanceof Committed) return [];
          throw signal?.aborted ? signal.reason : error;
        } finally {
          signal?.removeEventListener('abort', interrupt);
        }
      },
      async *stream<Row>(statement: Sql) {
        count();
        const result = await call(() => native.stream(...bound(statement)));
        const batches = result.yieldRowObjectJs();
        for (let batch; !(batch = await call(() => batches.next())).done;) yield plain<Row>(batch.value);
        // The driver ends a stream that fails as if it were whole. Only the aborted transaction tells.
        await call(() => native.run('SELECT 1')).catch((error: unknown) => {
          throw error instanceof SwathError ? error : interruptedRead();
        });
      },
      release: (clean) => {
        if (clean && this.instance === opened && this.idle.length < IDLE_CONNECTIONS) this.idle.push(native);
        else if (this.connections.delete(native)) native.closeSync();
      },
    };
  }

  private stop(): void {
    const instance = this.instance;
    this.instance = undefined;
    this.idle = [];
    for (const connection of this.connections) connection.interrupt();
    this.stopping = Promise.allSettled([instance, this.stopping, ...this.running]).then(([opened]) => {
      for (const connection of this.connections) connection.closeSync();
      this.connections.clear();
      if (opened.status === 'fulfilled') opened.value?.closeSync();
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    this.stop();
    await this.stopping;
  }
}
