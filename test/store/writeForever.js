// Opens the store in the folder given, prints what it holds, then writes until it is killed, printing each success.
import { writeSync } from 'node:fs';
import { UNRESTRICTED } from '../../dist/base/caller.js';
import { defaultLimits } from '../../dist/base/limit.js';
import { openDatabase } from '../../dist/store/open.js';
import { sql } from '../../dist/store/sql.js';
import { VECTOR_LIMITS } from '../../dist/vector/limits.js';
import { ItemStore } from '../../dist/vector/store.js';
import { writeFeatures } from '../../dist/vector/write.js';

const database = await openDatabase({ data: process.argv[2] });
const store = new ItemStore(database, 'items', defaultLimits(VECTOR_LIMITS));
const print = (value) => writeSync(1, `${JSON.stringify(value)}\n`);

const [{ buckets }] = await store.aggregate({ aggs: 'terms:attributes.write', count: 60_000 }, UNRESTRICTED);
const last = Math.max(0, ...buckets.map(({ key }) => Number(key)));
const ids = (write) => Array.from({ length: 20 }, (_, n) => [`${write}-${n}`, `shared-${n}`]).flat();
const found = (await store.get(ids(last), UNRESTRICTED)).filter((item) => item?.attributes.write === last);
print({
  counts: Object.fromEntries(buckets.map(({ key, count }) => [key, count])),
  last,
  foundById: found.length,
});

for (let write = last + 1; write < last + 1000; write++) {
  const features = ids(write).map((id) => ({ id, geometry: 'POINT (1 2)', properties: { write } }));
  await writeFeatures(store, 'crash', features, UNRESTRICTED);
  print(write);
  // Left alone, checkpoints are too rare for a kill to land in one.
  if (write % 4 === 0) await database.query(sql`CHECKPOINT`);
}
