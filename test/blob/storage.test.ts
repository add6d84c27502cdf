import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { Sources } from '../../src/blob/sources.js';
import { checkRelativePath, Storage } from '../../src/blob/storage.js';
import { scratch } from '../support/files.js';
import { startS3 } from '../support/s3.js';

Object.assign(process.env, (await startS3('kept')).env);
const folder = scratch();

describe.each([
  ['a folder', folder],
  ['S3', 's3://kept/swath'],
])('storage in %s', (_, root) => {
  const sources = new Sources({ roots: [], allowed: [], internal: [], storage: root });
  const storage = new Storage(sources);
  const read = async (path: string) => buffer((await sources.open(path)).stream());

  test('a file of several parts reads back as it was written', async () => {
    const chunks = Array.from({ length: 34 }, () => randomBytes(2 ** 20));
    expect(await storage.write('swath://local/a b/é.bin', chunks)).toBe(34 * 2 ** 20);
    expect((await read('swath://local/a b/é.bin')).equals(Buffer.concat(chunks))).toBe(true);
  });

  test('a write that fails keeps its own error, and the file that was there', async () => {
    await storage.write('swath://local/kept.txt', [Buffer.from('old')]);
    function* failing() {
      yield Buffer.from('new');
      throw new Error('the source broke');
    }
    await expect(storage.write('swath://local/kept.txt', failing())).rejects.toThrow('the source broke');
    expect(String(await read('swath://local/kept.txt'))).toBe('old');
    expect(readdirSync(join(folder, '.partial'))).toEqual([]);
  });

  test('removing a folder spares one whose name only begins the same', async () => {
    for (const path of ['1/a', '1/b/c', '12/a'])
      await storage.write(`swath://local/jobs/${path}`, [Buffer.from('x')]);
    await storage.remove('swath://local/jobs/1');
    const { files } = await sources.list('swath://local/jobs');
    expect(files.map((file) => file.location)).toEqual(['swath://local/jobs/12/a']);
  });
});

test.each(['../x', 'a/../../x', '/x', 'a//b', 'a\\b', '', 's3://b/x', '.partial/x', 'a\0'])(
  '%j is no relative path',
  (path) => expect(() => checkRelativePath(path, 'The location')).toThrow(/not a plain relative name/),
);
