import type { Session } from '../store/database.js';
import { join, sql, type Sql, type SqlValue } from '../store/sql.js';
import type { Holding } from './record.js';

/** What is needed to tell whether a delivery has changed. */
export interface KnownDelivery {
  /** The location of its first file. */
  lead: string;
  /** The folder whose scan found it. */
  root: string;
  /** A hash of its files and their versions. */
  signature: string;
  /** Null where it could not be read. */
  recordId: string | null;
  /** Taken out of the catalog by a user. It stays out until it changes or is registered again. */
  removed: boolean;
}

export interface StoredDelivery extends KnownDelivery {
  content: Holding | { reason: string };
}

const COLUMNS = sql`lead, root, signature, record_id AS "recordId", removed`;
const ROWS_AT_ONCE = 500;

export function batchesOf<T>(items: T[], size = ROWS_AT_ONCE): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

function tuples(rows: SqlValue[][]): Sql {
  return join(rows.map((row) => sql`(${join(row)})`));
}

export function knownDeliveries(session: Session): Promise<KnownDelivery[]> {
  return session.query(sql`SELECT ${COLUMNS} FROM deliveries`);
}

export async function deliveriesWith(
  session: Session,
  column: 'lead' | 'recordId',
  values: string[],
): Promise<StoredDelivery[]> {
  const found: StoredDelivery[] = [];
  for (const batch of batchesOf(values)) {
    const where = sql`${column === 'lead' ? sql`lead` : sql`record_id`} IN (${join(batch)})`;
    const rows = await session.query<KnownDelivery & { content: string }>(
      sql`SELECT ${COLUMNS}, content FROM deliveries WHERE ${where}`,
    );
    found.push(
      ...rows.map((row) => ({ ...row, content: JSON.parse(row.content) as StoredDelivery['content'] })),
    );
  }
  return found;
}

export async function saveDeliveries(
  session: Session,
  deliveries: StoredDelivery[],
  gone: string[],
): Promise<void> {
  for (const batch of batchesOf(gone))
    await session.query(sql`DELETE FROM deliveries WHERE lead IN (${join(batch)})`);
  for (const batch of batchesOf(deliveries)) {
    const rows = batch.map(({ lead, root, signature, recordId, removed, content }) => [
      lead,
      root,
      signature,
      recordId,
      removed,
      JSON.stringify(content),
    ]);
    await session.query(sql`
      INSERT INTO deliveries VALUES ${tuples(rows)} ON CONFLICT (lead) DO UPDATE SET root = excluded.root,
        signature = excluded.signature, record_id = excluded.record_id, removed = excluded.removed, content = excluded.content`);
  }
}

/** Replaces the other names of some records. */
export async function saveNames(
  session: Session,
  recordIds: string[],
  names: [name: string, recordId: string][],
): Promise<void> {
  await session.query(sql`DELETE FROM record_names WHERE record_id IN (${join(recordIds)})`);
  for (const batch of batchesOf(names))
    await session.query(sql`INSERT INTO record_names VALUES ${tuples(batch)} ON CONFLICT DO NOTHING`);
}

/** Where two records share a name, as two levels of one Landsat scene do, it finds the first by id. */
export async function recordIdsNamed(
  session: Session,
  names: readonly string[],
): Promise<Map<string, string>> {
  const rows = await session.query<{ name: string; id: string }>(
    sql`SELECT name, min(record_id) AS id FROM record_names WHERE name IN (${join(names)}) GROUP BY name`,
  );
  return new Map(rows.map(({ name, id }) => [name, id]));
}
