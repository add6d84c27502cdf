import pg from 'pg';
import { afterAll } from 'vitest';
import { startPostgres } from '../../scripts/stack/postgres.js';
import { scratch } from './files.js';

const started: { stop(signal?: NodeJS.Signals): Promise<void> }[] = [];

afterAll(() => Promise.all(started.splice(0).map((server) => server.stop('SIGQUIT'))));

/** Debian's PostgreSQL in a scratch folder, on a free loopback port. It ends with the test file. */
export async function postgres() {
  const server = await startPostgres(scratch(), { fsync: 'off' });
  started.push(server);
  let databases = 0;

  async function query(text: string, values?: unknown[], url: string = server.url) {
    const client = new pg.Client(url);
    await client.connect();
    return (await client.query(text, values).finally(() => client.end())).rows;
  }

  return {
    ...server,
    query,
    /** The address of another, empty database on this server. */
    async createDatabase(options = '') {
      await query(`CREATE DATABASE test_${++databases} ${options}`);
      return server.url.replace(/postgres$/, `test_${databases}`);
    },
  };
}
