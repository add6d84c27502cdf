import { appendFileSync, cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { swath } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { serve } from '../support/server.js';
import { backUpUsedServer, expectSameState, type UsedServer } from './backupState.js';

let used: UsedServer;
beforeAll(async () => {
  used = await backUpUsedServer();
});

test('a restored server has the same items, jobs and files', async () => {
  const data = scratch();
  expect((await swath(['restore', used.backup, '--data', data])).stdout).toMatch(/^Restored/);
  await expectSameState(await serve({ data }), used);
});

test('neither command writes over what is there', async () => {
  expect((await swath(['restore', used.backup, '--data', used.data])).stderr).toContain('already holds');
  expect((await swath(['backup', used.backup, '--data', used.data])).stderr).toContain('is not empty');
});

test('a mistyped data folder gives no empty backup', async () => {
  const backup = join(scratch(), 'backup');
  expect((await swath(['backup', backup, '--data', 'nowhere'])).stderr).toContain('There is no data');
  expect(existsSync(backup)).toBe(false);
});

test.each([
  ['a changed file', (copy: string) => appendFileSync(join(copy, 'tables.gz'), 'x'), 'has changed'],
  [
    'a later format',
    (copy: string) => writeFileSync(join(copy, 'manifest.json'), '{"format": 2}'),
    'Upgrade',
  ],
  [
    'a path that leaves it',
    (copy: string) => {
      const file = join(copy, 'manifest.json');
      writeFileSync(file, readFileSync(file, 'utf8').replace('"storage/', '"storage/../'));
    },
    'is damaged',
  ],
])('a backup with %s is refused before anything is written', async (_, damage, message) => {
  const [copy, data] = [scratch(), scratch()];
  cpSync(used.backup, copy, { recursive: true });
  damage(copy);
  expect(await swath(['restore', copy, '--data', data])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(join(data, 'storage'))).toBe(false);
});
