/*
 * A dump is gzipped JSON lines, the same from either database:
 *
 *   {"format": "swath-dump", "version": 1, "schema": <migrations that had run>}
 *   {"table": <name>, "columns": [...]}, and then a list for each row; for each table
 *   {"end": true}
 */
import type { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { badInput, unsupported } from '../base/errors.js';
import { batched, type BatchWriter } from './batches/batch.js';
import { batchWriter } from './batches/writer.js';
import type { Database, Session, Transaction } from './database.js';
import { DumpReader, type Row } from './dumpReader.js';
import { COLUMNS } from './items/columns.js';
import { ITEM_TABLES } from './items/table.js';
import { MIGRATIONS } from './migrate.js';
import { join, raw, sql, type Sql } from './sql.js';

const HEADER = { format: 'swath-dump', version: 1, schema: MIGRATIONS.length };

/** The format's own record, and PostGIS's table. DuckDB's derived tables are in a schema of their own. */
const NOT_STATE = ['migrations', 'spatial_ref_sys'];
/** Every server fills this as it starts, so it does not make a database a used one. */
const REPLACED = 'secrets';

const INSERT_ROWS = 500;

/** Rows by table. */
export type Counts = Record<string, number>;

function quoted(name: string): Sql {
  return raw(`"${name.replaceAll('"', '""')}"`);
}

/** The columns of each table, without those that one database derives for itself. */
async function tablesOf(session: Session): Promise<Map<string, string[]>> {
  const columns = await session.query<{ table_name: string; column_name: string }>(sql`
    SELECT table_name, column_name FROM information_schema.columns
    JOIN information_schema.tables USING (table_catalog, table_schema, table_name)
    WHERE table_schema = current_schema() AND table_type = 'BASE TABLE' ORDER BY table_name, ordinal_position`);
  const tables = new Map<string, string[]>();
  for (const { table_name: table, column_name: column } of columns) {
    if (!NOT_STATE.includes(table)) {
      tables.set(table, [...(tables.get(table) ?? []), column]);
    }
  }
  for (const table of ITEM_TABLES)
    tables.set(
      table,
      COLUMNS.map(({ name }) => name),
    );
  return tables;
}

/** Writes every table as it stood at one moment, and ends `output`. */
export function dumpDatabase(database: Database, output: Writable): Promise<Counts> {
  const counts: Counts = {};
  const line = (value: unknown): string => `${JSON.stringify(value)}\n`;

  async function* lines(session: Transaction): AsyncIterable<string> {
    yield line(HEADER);
    for (const [table, columns] of await tablesOf(session)) {
      yield line({ table, columns });
      counts[table] = 0;
      // A geohash has more bits than a JSON number keeps.
      const values = columns.map((name) =>
        name === 'cell' ? sql`CAST(cell AS TEXT) AS cell` : quoted(name),
      );
      for await (const rows of session.stream<object>(sql`SELECT ${join(values)} FROM ${quoted(table)}`)) {
        counts[table] += rows.length;
        yield rows.map((row) => line(Object.values(row))).join('');
      }
    }
    yield line({ end: true });
  }

  return database.transaction(
    (session) => pipeline(lines(session), createGzip({ level: 3 }), output).then(() => counts),
    { snapshot: true },
  );
}

function writeItemRow(row: Row, writer: BatchWriter): void {
  COLUMNS.forEach(({ type }, index) => {
    const value = row[index];
    if (value === null) writer.skip(1);
    else if (type === 'TEXT') writer.text(String(value));
    else if (type === 'BIGINT') writer.integer(BigInt(value));
    else writer.number(Number(value));
  });
}

async function restoreTable(
  session: Transaction,
  table: string,
  columns: string[],
  batches: AsyncIterable<Row[]>,
): Promise<void> {
  const itemTable = ITEM_TABLES.find((name) => name === table);
  if (itemTable) {
    return session.loadItems(
      itemTable,
      batched(batches, batchWriter(session.dialect.batchFormat), writeItemRow),
    );
  }
  for await (const rows of batches) {
    const values = join(rows.map((row) => sql`(${join(row)})`));
    await session.query(sql`INSERT INTO ${quoted(table)} (${join(columns.map(quoted))}) VALUES ${values}`);
  }
}

export async function checkEmpty(session: Session): Promise<void> {
  for (const table of (await tablesOf(session)).keys()) {
    if (table === REPLACED || (await session.query(sql`SELECT 1 FROM ${quoted(table)} LIMIT 1`)).length === 0)
      continue;
    throw badInput(`The database already holds ${table}. Restore into a new folder or database.`);
  }
}

/** Loads a dump, all or none, into a database that holds no data yet. */
export async function restoreDatabase(database: Database, input: Readable): Promise<Counts> {
  const dump = new DumpReader(input);
  try {
    const { format, version, schema } = await dump.heading();
    if (format !== HEADER.format) throw badInput('This file is not a dump of a Swath database.');
    if (version !== HEADER.version || schema !== HEADER.schema) {
      throw unsupported(
        `This dump has format ${String(version)}.${String(schema)}, and this Swath reads ${HEADER.version}.${HEADER.schema}. Restore it with the Swath that wrote it, and then upgrade.`,
      );
    }
    return await database.transaction(async (session) => {
      const tables = await tablesOf(session);
      await checkEmpty(session);
      await session.query(sql`DELETE FROM ${quoted(REPLACED)}`);
      const counts: Counts = {};
      for (let heading; !(heading = await dump.heading()).end;) {
        const [table, before] = [String(heading.table), dump.rowsRead];
        const columns = tables.get(table);
        if (!columns || String(heading.columns) !== String(columns)) {
          throw unsupported(`The dump's table "${table}" is not one of this Swath's.`);
        }
        await restoreTable(session, table, columns, dump.rows(INSERT_ROWS));
        counts[table] = dump.rowsRead - before;
      }
      await dump.finish();
      return counts;
    });
  } finally {
    input.destroy();
  }
}
