import { gunzipSync, gzipSync } from 'node:zlib';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { checkEmpty } from '../../src/store/backup.js';
import { migrate, MIGRATIONS } from '../../src/store/migrate.js';
import { openDatabase } from '../../src/store/open.js';
import { sql } from '../../src/store/sql.js';
import { scratch } from '../support/files.js';
import { failure } from '../vector/suite/fixture.js';
import { contents, dump, fill, restore } from './dumps.js';

async function emptyDatabase(data = scratch()) {
  const database = await openDatabase({ data });
  onTestFinished(() => database.close());
  return database;
}

let bytes: Buffer;
let original: Awaited<ReturnType<typeof contents>>;

beforeAll(async () => {
  const source = await openDatabase({ data: scratch() });
  await fill(source);
  [bytes, original] = [await dump(source), await contents(source)];
  await source.close();
});

test('a restored database has the same contents, and takes no second restore', async () => {
  const target = await emptyDatabase();
  await target.query(sql`INSERT INTO secrets VALUES ('links', 'made by a first start')`);
  expect(await restore(target, bytes)).toMatchObject({ items: 2100, listings: 1, records: 0 });
  expect(await contents(target)).toEqual(original);
  expect(original.found.length).toBeGreaterThan(10);
  await expect(restore(target, bytes)).rejects.toMatchObject(
    failure('BAD_USER_INPUT', /already holds items/),
  );
});

test('a dump that is cut short, damaged, foreign or of another format restores nothing', async () => {
  const target = await emptyDatabase();
  const edited = (from: string | RegExp, to: string) =>
    gzipSync(gunzipSync(bytes).toString().replace(from, to));
  const badSum = Buffer.concat([bytes.subarray(0, -8), Buffer.alloc(8)]);
  for (const damaged of [
    bytes.subarray(0, bytes.length >> 1),
    badSum,
    edited('{"end":true}\n', ''),
    Buffer.from('hello'),
  ]) {
    await expect(restore(target, damaged)).rejects.toMatchObject(
      failure('BAD_USER_INPUT', /damaged or cut short/),
    );
  }
  await expect(restore(target, gzipSync('{}\n'))).rejects.toThrow(/not a dump/);
  await expect(restore(target, edited(/"schema":\d+/, '"schema":99'))).rejects.toMatchObject({
    code: 'UNSUPPORTED',
  });
  await expect(checkEmpty(target)).resolves.toBeUndefined();
});

test('data in a newer format is refused', async () => {
  const database = await emptyDatabase();
  await migrate(database, [...MIGRATIONS, async () => {}]);
  await expect(migrate(database)).rejects.toMatchObject(failure('UNSUPPORTED', /Upgrade Swath/));
});
