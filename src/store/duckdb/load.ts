import type { Session } from '../database.js';
import { hiddenItem } from '../failures.js';
import { COLUMN_NAMES } from '../items/columns.js';
import type { ItemTableName } from '../items/table.js';
import { integer, join, not, raw, sql, TRUE, type Sql } from '../sql.js';
import type { Spooled } from './spool.js';

/** About a million items. Each part is sorted by itself, since the cost of one larger sort grows faster than its size. */
const PART_BYTES = 650e6;

/** More than the rows of any batch. Serial numbers leave gaps between batches. */
const BATCH_SERIALS = 2 ** 20;

/** Rows: about what one block of a column of bounds holds. */
const STRETCH = 2048;

function partsOf(spooled: Spooled[]): string[][] {
  const parts: string[][] = [];
  let size = PART_BYTES;
  for (const { file, bytes } of spooled) {
    if (size >= PART_BYTES) {
      parts.push([]);
      size = 0;
    }
    parts.at(-1)!.push(file);
    size += bytes;
  }
  return parts;
}

function rowsOf(files: string[]): Sql {
  const patterns = files.map((file) => file.replace(/[*?[]/g, '[$&]'));
  return sql`read_parquet([${join(patterns)}], hive_partitioning = false)`;
}

export async function countSpooled(session: Session, spooled: Spooled[]): Promise<number> {
  const rows = rowsOf(spooled.map(({ file }) => file));
  return (await session.query<{ count: number }>(sql`SELECT count(*) AS count FROM ${rows}`))[0].count;
}

/**
 * Whether rows that follow one another already lie close together, as in most surveys' files, so that a search by box
 * can skip nearly all of them. It counts the stretches that a box would meet, on average, if it had the area of one.
 * Of n stretches that is a handful along a curve, the root of n for strips across the whole area, and n in no order.
 */
async function isClustered(session: Session, rows: Sql, signal?: AbortSignal): Promise<boolean> {
  const [{ stretches, met }] = await session.query<{ stretches: number; met: number }>(
    sql`WITH stretches AS (
          SELECT min(min_x) AS west, min(min_y) AS south, max(max_x) AS east, max(max_y) AS north
          FROM ${rows} GROUP BY file_index, file_row_number // ${STRETCH}
        ), whole AS (
          SELECT max(east) - min(west) + 1e-9 AS width, max(north) - min(south) + 1e-9 AS height,
            1 / sqrt(count(*)) AS side FROM stretches)
        SELECT count(*) AS stretches, sum(((east - west) / width + side) * ((north - south) / height + side)) AS met
        FROM stretches, whole`,
    signal,
  );
  return met <= 2 * Math.sqrt(stretches);
}

/** Deletes the rows, of some keys, that a row after serial `last` replaces. To replace one that is not `visible` fails. */
async function deleteReplaced(
  session: Session,
  table: Sql,
  { last, inSlice, visible }: { last: number; inSlice: Sql; visible: Sql },
  signal?: AbortSignal,
): Promise<void> {
  // Comparing integer keys first spares nearly every write a pass over the ids.
  const repeated = sql`SELECT key FROM ${table}
    WHERE key IN (SELECT key FROM ${table} WHERE serial > ${integer(last)} AND ${inSlice})
    GROUP BY key HAVING count(*) > 1`;
  if ((await session.query(sql`${repeated} LIMIT 1`, signal)).length === 0) return;
  const replaced = sql`serial IN (
    SELECT serial FROM ${table} WHERE key IN (${repeated})
    QUALIFY serial < max(serial) OVER (PARTITION BY id))`;
  if (visible !== TRUE) {
    const [hidden] = await session.query<{ id: string }>(
      sql`SELECT id FROM ${table} WHERE serial <= ${integer(last)} AND ${not(visible)} AND ${replaced} LIMIT 1`,
      signal,
    );
    if (hidden) throw hiddenItem(hidden.id);
  }
  await session.query(sql`DELETE FROM ${table} WHERE ${replaced}`, signal);
}

/** Inserts the rows with neighbours together, then deletes the rows that they replace. */
export async function insertSpooled(
  session: Session,
  name: ItemTableName,
  spooled: Spooled[],
  visible: Sql,
  signal?: AbortSignal,
): Promise<void> {
  const table = raw(name);
  const [{ last }] = await session.query<{ last: number }>(
    sql`SELECT greatest(max(serial), (SELECT serial FROM derived.${table}_deleted)) AS last FROM ${table}`,
  );
  let first = last + 1;
  const parts = partsOf(spooled);
  for (const files of parts) {
    const rows = rowsOf(files);
    const inOrder = files.length > 1 && (await isClustered(session, rows, signal));
    await session.query(
      sql`INSERT INTO ${table}
        SELECT ${integer(first)} + CAST(file_index AS BIGINT) * ${BATCH_SERIALS} + file_row_number, ${raw(COLUMN_NAMES)}
        FROM ${rows} ${raw(inOrder ? '' : 'ORDER BY cell')}`,
      signal,
    );
    first += files.length * BATCH_SERIALS;
  }

  // The keys of millions of rows would not fit in memory at once. Rows with one id have one key, so they share a slice.
  for (let slice = 0; slice < parts.length; slice++) {
    const inSlice = parts.length > 1 ? sql`abs(key % ${integer(parts.length)}) = ${integer(slice)}` : TRUE;
    await deleteReplaced(session, table, { last, inSlice, visible }, signal);
  }
}
