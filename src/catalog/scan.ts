import { UNRESTRICTED } from '../base/caller.js';
import { SwathError } from '../base/errors.js';
import { hashOf } from '../base/hash.js';
import type { Listing } from '../blob/blob.js';
import type { Builder } from '../raster/graph/builder.js';
import { mapInOrder } from '../raster/pool/inOrder.js';
import { groupBy, type Delivery } from '../sensors/product.js';
import { recognize } from '../sensors/recognize.js';
import type { ItemStore } from '../vector/store.js';
import {
  batchesOf,
  deliveriesWith,
  knownDeliveries,
  saveDeliveries,
  saveNames,
  type KnownDelivery,
  type StoredDelivery,
} from './deliveries.js';
import { readDelivery } from './readDelivery.js';
import { namesOf, recordOf, toRecordItem, type Holding } from './record.js';

const READS_AT_ONCE = 8;

export interface Root {
  location: string;
  archived: boolean;
}

export interface ScanOptions {
  /** The deliveries to read though they have not changed. */
  again?(delivery: Delivery, known: KnownDelivery): boolean;
  /** The id for what is found, where the files' names would give another. */
  id?: string;
  signal?: AbortSignal;
}

export interface Scan {
  deliveries: Delivery[];
  /** What this scan could not catalog. */
  skipped: Listing['skipped'];
}

function leadOf({ files }: Delivery): string {
  return files[0].location;
}

function signatureOf({ files }: Delivery, { archived }: Root): string {
  return hashOf([archived, files.map(({ location, version }) => [location, version])]);
}

/**
 * Makes the records agree with new, changed and gone deliveries, and then stores those. A crash between the two leaves
 * the deliveries looking changed, so the next scan does it again.
 */
export async function applyChanges(
  records: ItemStore,
  changed: StoredDelivery[],
  replaced: KnownDelivery[],
): Promise<void> {
  const { database } = records;
  const outdated = new Set([...replaced, ...changed].map(({ lead }) => lead));
  const fresh = groupBy(changed, ({ recordId }) => recordId ?? undefined);
  for (const ids of batchesOf([
    ...new Set([...changed, ...replaced].flatMap(({ recordId }) => recordId ?? [])),
  ])) {
    const kept = groupBy(await deliveriesWith(database, 'recordId', ids), ({ lead, recordId }) =>
      outdated.has(lead) ? undefined : recordId!,
    );
    const found = ids.flatMap((id) => {
      const deliveries = [...(kept.get(id) ?? []), ...(fresh.get(id) ?? [])]
        .filter(({ removed }) => !removed)
        .sort((a, b) => (a.lead < b.lead ? -1 : 1));
      return deliveries.length > 0
        ? [
            recordOf(
              id,
              deliveries.map(({ content }) => content as Holding),
            ),
          ]
        : [];
    });
    const empty = ids.filter((id) => !found.some((record) => record.id === id));
    if (found.length > 0) await records.write(found.map(toRecordItem), UNRESTRICTED);
    if (empty.length > 0) await records.delete({ ids: empty }, UNRESTRICTED);
    await saveNames(
      database,
      ids,
      found.flatMap((record) => namesOf(record).map((name): [string, string] => [name, record.id])),
    );
  }
  const stored = new Set(changed.map(({ lead }) => lead));
  await saveDeliveries(
    database,
    changed,
    [...outdated].filter((lead) => !stored.has(lead)),
  );
}

/** A vendor's id stands. A file keeps the id that it had, else takes its name, with a mark of its place where that is taken. */
function assignIds(
  changed: StoredDelivery[],
  known: Map<string, KnownDelivery>,
  forced: string | undefined,
): void {
  const holdings = changed.flatMap((delivery) =>
    'product' in delivery.content ? [{ delivery, product: delivery.content.product }] : [],
  );
  const taken = new Set([...known.values()].map(({ recordId }) => recordId));
  for (const { delivery, product } of holdings.sort(
    (a, b) => Number(a.product.namedAfterFile ?? false) - Number(b.product.namedAfterFile ?? false),
  )) {
    const unique = taken.has(product.id) ? `${product.id}-${hashOf(delivery.lead).slice(0, 6)}` : product.id;
    delivery.recordId = product.namedAfterFile
      ? (forced ?? known.get(delivery.lead)?.recordId ?? unique)
      : product.id;
    taken.add(delivery.recordId);
  }
}

/** Brings the catalog up to date with a listing of one root. It opens only the deliveries that are new or changed. */
export async function scan(
  records: ItemStore,
  graphs: Builder,
  root: Root,
  listing: Listing,
  options: ScanOptions,
): Promise<Scan> {
  const { deliveries, skipped } = recognize(listing.files);
  const present = new Set(deliveries.map(leadOf));
  const all = await knownDeliveries(records.database);
  const gone = all.filter((old) => old.root === root.location && !present.has(old.lead));
  const known = new Map(all.map((old) => [old.lead, old]));
  for (const { lead } of gone) known.delete(lead);

  async function read(delivery: Delivery): Promise<StoredDelivery> {
    options.signal?.throwIfAborted();
    const content = await readDelivery(graphs, delivery, root.archived).catch((error: unknown) => {
      if (!(error instanceof SwathError)) throw error;
      return { reason: error.message };
    });
    return {
      lead: leadOf(delivery),
      root: root.location,
      signature: signatureOf(delivery, root),
      recordId: null,
      removed: false,
      content,
    };
  }
  const stale = deliveries.filter((delivery) => {
    const old = known.get(leadOf(delivery));
    return (
      old?.signature !== signatureOf(delivery, root) ||
      old.root !== root.location ||
      options.again?.(delivery, old)
    );
  });
  const changed = await mapInOrder(stale, READS_AT_ONCE, read);
  assignIds(changed, known, options.id);
  await applyChanges(records, changed, [...gone, ...changed.flatMap(({ lead }) => known.get(lead) ?? [])]);

  const unread = changed.flatMap(({ lead, content }) =>
    'reason' in content ? [{ path: lead, reason: content.reason }] : [],
  );
  return { deliveries, skipped: [...listing.skipped, ...skipped, ...unread] };
}
