import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express from 'express';
import { expect, test } from 'vitest';
import { createSwath } from '../dist/index.js';
import { scratch } from './support/files.js';
import { client } from './support/server.js';

test('mounted under a path of an Express application, its URLs keep that path, and closing frees its data', async () => {
  const settings = { data: scratch(), logLevel: 'error' } as const;
  const swath = await createSwath(settings);
  const server = express().use('/maps', swath.handle).listen(0, '127.0.0.1').on('upgrade', swath.upgrade);
  await Promise.all([once(server, 'listening'), swath.ready]);
  const base = `http://127.0.0.1:${(server.address() as AddressInfo).port}/maps`;

  const query = '{ vectorItems { url } }';
  const overHttp = await client(base).query(query);
  expect(await client(base).subscribe(query)).toEqual([{ data: overHttp }]);
  expect(await (await fetch(overHttp.vectorItems.url)).json()).toMatchObject({ features: [] });
  // The page names its files relative to itself, so it needs the slash.
  expect((await fetch(base)).url).toBe(`${base}/`);

  server.close();
  await swath.close();
  await (await createSwath(settings)).close();
});

test('a mistaken setting is refused by name', async () => {
  await expect(createSwath({ port: -1 })).rejects.toMatchObject({
    code: 'BAD_USER_INPUT',
    message: expect.stringContaining('port'),
  });
});
