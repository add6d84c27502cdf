import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startServices } from '../../scripts/stack/services.js';
import { swath } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { serve } from '../support/server.js';
import { backUpUsedServer, expectSameState } from './backupState.js';

test('state moves from the embedded store to PostgreSQL and S3, and back from under a running server', async () => {
  const [used, { env, stop }] = await Promise.all([backUpUsedServer(), startServices()]);
  onTestFinished(stop);
  expect(await swath(['restore', used.backup], env)).toMatchObject({ code: 0, stderr: '' });
  const replica = await serve({ env });

  const [backup, data] = [join(scratch(), 'backup'), scratch()];
  expect(await swath(['backup', backup], env)).toMatchObject({ code: 0, stderr: '' });
  await expectSameState(replica, used);
  await replica.stop();

  expect(await swath(['restore', backup, '--data', data])).toMatchObject({ code: 0, stderr: '' });
  await expectSameState(await serve({ data }), used);
});
