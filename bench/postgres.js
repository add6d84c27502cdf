import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startPostgres } from '../scripts/stack/postgres.js';

/** Starts a PostgreSQL that lasts as long as the benchmark, and gives its URL. `settings` add to the usual ones. */
export async function postgresWith(bench, settings) {
  const cluster = mkdtempSync(join(tmpdir(), 'swath-bench-'));
  bench.after(() => rmSync(cluster, { recursive: true, force: true }));
  const server = await startPostgres(cluster, {
    shared_buffers: '1GB',
    maintenance_work_mem: '512MB',
    ...settings,
  });
  bench.after(() => server.stop());
  return server.url;
}
