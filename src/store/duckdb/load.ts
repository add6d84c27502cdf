import { randomUUID } from 'node:crypto';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Session } from '../database.js';
import { hiddenItem } from '../failures.js';
import { COLUMN_NAMES, COLUMNS } from '../items/columns.js';
import type { Batches, ItemTableName } from '../items/table.js';
import { integer, not, raw, sql, TRUE, type Sql } from '../sql.js';
import { explain } from './engine.js';

/** Batches on disk, where DuckDB's threads can read them without the event loop. */
interface Spooled {
  file: string;
  lines: number;
  /** Bytes. */
  longestLine: number;
}

export function spoolFolder(data: string): string {
  return join(data, 'loading');
}

/** Puts its number and a tab before each line: read in parallel, lines have no other order. */
function numbered(batch: Uint8Array, spooled: Spooled): Buffer {
  const bytes = Buffer.from(batch.buffer, batch.byteOffset, batch.length);
  const ends: number[] = [];
  for (let end = 0; (end = bytes.indexOf(10, end) + 1) > 0;) ends.push(end);
  const result = Buffer.allocUnsafe(bytes.length + 12 * ends.length);
  let [start, size] = [0, 0];
  for (const end of ends) {
    size += result.write(`${++spooled.lines}\t`, size, 'latin1');
    size += bytes.copy(result, size, start, end);
    spooled.longestLine = Math.max(spooled.longestLine, end - start);
    start = end;
  }
  return result.subarray(0, size);
}

/** Writes the batches to a file that lasts as long as `work`, which is skipped when there are none. */
export async function spool(
  data: string,
  batches: Batches,
  work: (spooled: Spooled) => Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  const spooled = { file: join(spoolFolder(data), randomUUID()), lines: 0, longestLine: 0 };
  async function* lines(): AsyncIterable<Buffer> {
    for await (const batch of batches) {
      signal?.throwIfAborted();
      yield numbered(batch, spooled);
    }
  }
  try {
    await mkdir(spoolFolder(data), { recursive: true });
    await writeFile(spooled.file, lines());
    if (spooled.lines > 0) await work(spooled);
  } catch (error) {
    throw explain(error);
  } finally {
    await rm(spooled.file, { force: true });
  }
}

const CSV_COLUMNS = raw(COLUMNS.map(({ name, type }) => `'${name}': '${type}'`).join(', '));

/** Inserts the lines along the space-filling curve, then deletes the rows that they replace. */
export async function insertSpooled(
  session: Session,
  name: ItemTableName,
  { file, longestLine }: Spooled,
  visible: Sql,
  signal?: AbortSignal,
): Promise<void> {
  const table = raw(name);
  const [{ last }] = await session.query<{ last: number }>(
    sql`SELECT coalesce(max(serial), 0) AS last FROM ${table}`,
  );
  const lineSize = longestLine + 100;
  await session.query(
    sql`INSERT INTO ${table} SELECT line + ${integer(last)}, ${raw(COLUMN_NAMES)}
        FROM read_csv(${file.replace(/[*?[]/g, '[$&]')}, columns = {'line': 'BIGINT', ${CSV_COLUMNS}},
          auto_detect = false, hive_partitioning = false, header = false, delim = '\t', quote = '', escape = '',
          new_line = '\\n', max_line_size = ${integer(lineSize)},
          buffer_size = ${integer(Math.max(2 ** 21, 2 * lineSize))})
        ORDER BY cell`,
    signal,
  );

  // Comparing integer keys first spares nearly every write a pass over the ids.
  const repeated = sql`SELECT key FROM ${table}
    WHERE key IN (SELECT key FROM ${table} WHERE serial > ${integer(last)}) GROUP BY key HAVING count(*) > 1`;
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
