import { pipeline } from 'node:stream/promises';
import { from as copyFrom } from 'pg-copy-streams';
import type { Batches } from '../batches/batch.js';
import { hiddenItem } from '../failures.js';
import { COLUMN_NAMES, COLUMNS } from '../items/columns.js';
import type { ItemTableName } from '../items/table.js';
import { not, raw, sql, TRUE, type Sql } from '../sql.js';
import { COLUMN_DEFINITIONS } from './dialect.js';
import { explain, type Connection } from './pool.js';

/** Rows. After a load this large the planner's statistics cannot wait for autovacuum. */
const ANALYZE_AFTER = 10_000;

/** Within a transaction. No item is locked until the last batch has arrived. */
export async function copyItems(
  { client, query }: Connection,
  name: ItemTableName,
  batches: Batches,
  visible: Sql,
  signal?: AbortSignal,
): Promise<void> {
  const table = raw(name);
  await query(raw(`CREATE TEMPORARY TABLE loading (line BIGSERIAL, ${COLUMN_DEFINITIONS})`));
  // The quote is a control character that no line holds.
  const copy = client.query(
    copyFrom(`COPY loading (${COLUMN_NAMES}) FROM STDIN (FORMAT csv, DELIMITER E'\\t', QUOTE E'\\x07')`),
  );
  let readFailure: unknown;
  async function* lines(): AsyncIterable<Uint8Array> {
    try {
      yield* batches;
    } catch (error) {
      throw (readFailure = error);
    }
  }
  await pipeline(lines, copy, { signal }).catch((error) => {
    signal?.throwIfAborted();
    throw readFailure ?? explain(error);
  });

  // Taking rows in the order of their ids keeps two loads from deadlocking.
  const updates = COLUMNS.map(({ name }) => `${name} = excluded.${name}`).join(', ');
  const upsert = sql`INSERT INTO ${table} AS old (${raw(COLUMN_NAMES)})
    SELECT DISTINCT ON (id) ${raw(COLUMN_NAMES)} FROM loading ORDER BY id, line DESC
    ON CONFLICT (id) DO UPDATE SET ${raw(updates)}`;
  if (visible === TRUE) await query(upsert, signal);
  else {
    const [hidden] = await query<{ id: string }>(
      sql`WITH written AS (${upsert} WHERE NOT EXISTS (
            SELECT FROM (SELECT old.readers) AS item WHERE ${not(visible)}) RETURNING id)
          SELECT id FROM loading EXCEPT SELECT id FROM written LIMIT 1`,
      signal,
    );
    if (hidden) throw hiddenItem(hidden.id);
  }
  await query(sql`DROP TABLE loading`);
  if (copy.rowCount >= ANALYZE_AFTER) await query(sql`ANALYZE ${table}`, signal);
}
