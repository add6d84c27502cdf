import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';

const RETRY_MS = 500;

/** Connections for graphile-worker, which stops for good if it is refused one. This pool waits out an outage. */
export function patientPool(url: string, lost: (error: unknown) => void): pg.Pool {
  const pool = new pg.Pool({ connectionString: url, max: 4, connectionTimeoutMillis: 5000 });
  pool.on('error', lost).on('connect', (client) => client.on('error', () => {}));
  const connect = pool.connect.bind(pool);

  async function connectWhenUp(): Promise<pg.PoolClient> {
    for (;;) {
      try {
        return await connect();
      } catch (error) {
        if (pool.ending) throw error;
        await sleep(RETRY_MS);
      }
    }
  }
  // Its listener connects with a callback, and retries by itself.
  return Object.assign(pool, {
    connect: (callback?: Parameters<typeof connect>[0]) => (callback ? connect(callback) : connectWhenUp()),
  });
}
