import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startPostgres } from './postgres.js';
import { startS3 } from './s3.js';

/** PostgreSQL and S3 in temporary folders. A server started with `env` is a replica on them. */
export async function startServices() {
  const folders = ['postgres', 's3'].map((name) => mkdtempSync(join(tmpdir(), `swath-${name}-`)));
  const postgres = await startPostgres(folders[0]);
  const s3 = await startS3(folders[1], ['swath']);
  return {
    postgres,
    s3,
    env: { ...s3.env, SWATH_DATABASE: postgres.url, SWATH_STORAGE: 's3://swath/storage' },
    async stop() {
      await Promise.all([postgres.stop(), s3.stop()]);
      for (const folder of folders) rmSync(folder, { recursive: true, force: true });
    },
  };
}
