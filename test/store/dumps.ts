import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { UNRESTRICTED } from '../../src/base/caller.js';
import { dumpDatabase, restoreDatabase } from '../../src/store/backup.js';
import type { Database } from '../../src/store/database.js';
import { sql } from '../../src/store/sql.js';
import { feature, user, using } from '../vector/suite/fixture.js';

export async function dump(database: Database) {
  const output = new PassThrough();
  return (await Promise.all([buffer(output), dumpDatabase(database, output)]))[0];
}

export function restore(database: Database, bytes: Buffer) {
  return restoreDatabase(database, Readable.from([bytes]));
}

export async function fill(database: Database) {
  const properties = (n: number) => ({
    name: `Zürich\t"${n % 5}"\n\u2028`,
    size: n / 7,
    access: n % 2 ? null : { users: ['ann'] },
  });
  await using(database).write(
    Array.from({ length: 2100 }, (_, n) => feature(`${n}`, properties(n), `POINT (${n / 70} ${-n / 90})`)),
  );
  await database.query(sql`INSERT INTO listings VALUES ('a', ${"it's\n\\ é"}, ${2 ** 52})`);
  await database.query(sql`INSERT INTO secrets VALUES ('links', 'old')`);
}

/** What users can see of a database that `fill` filled. */
export async function contents(database: Database) {
  const { store, ids, aggregate } = using(database);
  return {
    items: (await store.page({ first: 5000 }, UNRESTRICTED)).edges.map(({ node }) => node),
    found: await ids(
      { query: 'name:"zürich 3" AND attributes.size:>9', bbox: [0, -10, 10, 0] },
      'attributes.size',
      user('bob'),
    ),
    cells: await aggregate('geohash:12;max:attributes.size'),
    listings: await database.query(sql`SELECT * FROM listings`),
    secrets: await database.query(sql`SELECT * FROM secrets`),
  };
}
