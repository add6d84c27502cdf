import { join } from 'node:path';
import { expect } from 'vitest';
import { countIn, itemsIn, jobOf, points, startIngest, succeeded, upload } from '../jobs/client.js';
import { swath } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { serve, type Server } from '../support/server.js';

/** The backup of an embedded server that holds an upload, a job and its items. */
export async function backUpUsedServer() {
  const server = await serve();
  const { path } = await upload(server.url, 'Zürich 100% #1.csv', points(30));
  const job = await succeeded(server, await startIngest(server, path, 'kept'));
  const items = await itemsIn(server, 'kept', 30);
  await server.stop();

  const backup = join(scratch(), 'backup');
  expect(await swath(['backup', backup, '--data', server.data])).toMatchObject({ code: 0, stderr: '' });
  return { backup, data: server.data, path, job, items };
}

export type UsedServer = Awaited<ReturnType<typeof backUpUsedServer>>;

export async function expectSameState(server: Server, { path, job, items }: UsedServer) {
  expect(await itemsIn(server, 'kept', 30)).toEqual(items);
  expect(await jobOf(server, job.id)).toEqual(job);
  await succeeded(server, await startIngest(server, path, 'again'));
  expect(await countIn(server, 'again')).toBe(30);
}
