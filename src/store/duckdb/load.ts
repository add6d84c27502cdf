import { randomUUID } from 'node:crypto';
import { appendFile, mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Session } from '../database.js';
import { hiddenItem } from '../failures.js';
import { COLUMN_NAMES, COLUMNS } from '../items/columns.js';
import { numbered, type LineTally } from '../items/lines.js';
import type { Batches, ItemTableName } from '../items/table.js';
import { integer, not, raw, sql, TRUE, type Sql } from '../sql.js';
import { explain } from './engine.js';

/** Batches on disk, where DuckDB's threads can read them without the event loop. */
interface Spooled extends LineTally {
  files: string[];
}

/** About a million items. Each file is sorted by itself, since the cost of one larger sort grows faster than its size. */
const FILE_BYTES = 900e6;

export function spoolFolder(data: string): string {
  return join(data, 'loading');
}

/** Writes the batches to files that last as long as `work`, which is skipped when there are none. */
export async function spool(
  data: string,
  batches: Batches,
  work: (spooled: Spooled) => Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  const spooled: Spooled = { files: [], lines: 0, longest: 0 };
  let size = FILE_BYTES;
  try {
    await mkdir(spoolFolder(data), { recursive: true });
    for await (const batch of numbered(batches, spooled, signal)) {
      if (batch.length === 0) continue;
      if (size >= FILE_BYTES) {
        spooled.files.push(join(spoolFolder(data), randomUUID()));
        size = 0;
      }
      await appendFile(spooled.files.at(-1)!, batch);
      size += batch.length;
    }
    if (spooled.lines > 0) await work(spooled);
  } catch (error) {
    throw explain(error);
  } finally {
    await Promise.all(spooled.files.map((file) => rm(file, { force: true })));
  }
}

const CSV_COLUMNS = raw(COLUMNS.map(({ name, type }) => `'${name}': '${type}'`).join(', '));

/** Inserts the lines along the space-filling curve, then deletes the rows that they replace. */
export async function insertSpooled(
  session: Session,
  name: ItemTableName,
  { files, longest }: Spooled,
  visible: Sql,
  signal?: AbortSignal,
): Promise<void> {
  const table = raw(name);
  const [{ last }] = await session.query<{ last: number }>(
    sql`SELECT greatest(max(serial), (SELECT serial FROM derived.${table}_deleted)) AS last FROM ${table}`,
  );
  const lineSize = longest + 100;
  for (const file of files) {
    await session.query(
      sql`INSERT INTO ${table} SELECT line + ${integer(last)}, ${raw(COLUMN_NAMES)}
        FROM read_csv(${file.replace(/[*?[]/g, '[$&]')}, columns = {'line': 'BIGINT', ${CSV_COLUMNS}},
          auto_detect = false, hive_partitioning = false, header = false, delim = '\t', quote = '', escape = '',
          new_line = '\\n', max_line_size = ${integer(lineSize)},
          buffer_size = ${integer(Math.max(2 ** 21, 2 * lineSize))})
        ORDER BY cell`,
      signal,
    );
  }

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
