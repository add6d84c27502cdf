import { z } from 'zod';
import { notFound } from '../base/errors.js';
import { hashOf } from '../base/hash.js';
import { parseBBox } from '../geo/geometry/bounds.js';
import { checkGeometry } from '../geo/geometry/check.js';
import type { Session } from '../store/database.js';
import { sql } from '../store/sql.js';
import { DAY } from './dates.js';
import type { Listing } from './store.js';

/** Characters. A longer listing would make a URL that proxies refuse, so it is stored. */
const INLINE_LENGTH = 1500;
const RETENTION_DAYS = 30;

/** The first character of a name tells its form, and leaves room for others. */
const [INLINE, STORED] = ['j', 's'];

const text = z.string().nullish();
const geometry = z
  .unknown()
  .transform((value) => checkGeometry(value))
  .nullish();
const LISTING = z.object({
  sort: text,
  filter: z
    .object({
      ...{ index: text, query: text, startDate: text, endDate: text, geometry, intersecting: geometry },
      bbox: z.unknown().transform(parseBBox).nullish(),
      relation: z.enum(['INTERSECTS', 'CONTAINS', 'WITHIN', 'DISJOINT']).nullish(),
      near: z.object({ lon: z.number(), lat: z.number(), meters: z.number() }).nullish(),
    })
    .nullish(),
});

/** A name for a filter and sort that fits in a URL, and that every replica understands. */
export async function nameListing({ filter, sort }: Listing, session: Session): Promise<string> {
  const json = JSON.stringify({ filter, sort });
  const inline = INLINE + Buffer.from(json).toString('base64url');
  if (inline.length <= INLINE_LENGTH) return inline;
  const [id, now] = [STORED + hashOf(json), Date.now()];
  await session.query(sql`DELETE FROM listings WHERE used_at < ${now - RETENTION_DAYS * DAY}`);
  await session.query(
    sql`INSERT INTO listings VALUES (${id}, ${json}, ${now}) ON CONFLICT (id) DO UPDATE SET used_at = excluded.used_at`,
  );
  return id;
}

export async function findListing(name: string, session: Session): Promise<Listing> {
  const [row] = /^s[\da-f]+$/.test(name)
    ? await session.query<{ listing: string }>(sql`SELECT listing FROM listings WHERE id = ${name}`)
    : [];
  try {
    return LISTING.parse(JSON.parse(row?.listing ?? Buffer.from(name.slice(1), 'base64url').toString()));
  } catch {
    throw notFound(
      `This link is damaged, or over ${RETENTION_DAYS} days old. Ask vectorItems for a new one.`,
    );
  }
}
