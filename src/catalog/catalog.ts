import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { UNRESTRICTED } from '../base/caller.js';
import { messageOf } from '../base/errors.js';
import { takingTurns } from '../base/turns.js';
import { isRemote, type Entry, type Listing } from '../blob/blob.js';
import { versionOf } from '../blob/file.js';
import { depthWithin, STORAGE_SCHEME } from '../blob/rules.js';
import type { Builder } from '../raster/graph/builder.js';
import type { Delivery } from '../sensors/product.js';
import { NOT_IMAGERY } from '../sensors/recognize.js';
import type { ItemStore } from '../vector/store.js';
import { batchesOf, deliveriesWith, knownDeliveries, recordIdsNamed } from './deliveries.js';
import { fromRecordItem, type CatalogRecord } from './record.js';
import { applyChanges, scan, type Root, type Scan, type ScanOptions } from './scan.js';

/** Roots are listed again after this many milliseconds, or after so many times as long as the last listing took. */
const SHORTEST_PAUSE = { local: 1000, remote: 10_000 };
const PAUSE_FACTOR = 50;
/** An unknown id has the roots listed at once, unless that takes longer than this. */
const QUICK_LISTING = 1000;

export interface CatalogOptions {
  /** The records, as items that the vector query language searches. */
  items: ItemStore;
  /** Swath's own, for reading headers. */
  graphs: Builder;
  roots: Root[];
  warn(facts: object, message: string): void;
}

export interface Registration {
  records: CatalogRecord[];
  skipped: Listing['skipped'];
}

function holds(folder: string, location: string): boolean {
  return depthWithin([folder], location, folder.includes('://') ? '/' : sep) >= 0;
}

function hasChanged({ files }: CatalogRecord): boolean {
  return files.some(({ location, version }) => {
    const stats = location.includes('://') ? null : statSync(location, { throwIfNoEntry: false });
    return stats !== null && (stats === undefined || versionOf(stats) !== version);
  });
}

function digestOf(files: Entry[]): string {
  return files
    .reduce((hash, { location, version }) => hash.update(`${location}\n${version}\n`), createHash('sha1'))
    .digest('hex');
}

/** The records of the served folders, the archive and whatever was registered, kept in step with their files. */
export class Catalog {
  readonly items: ItemStore;
  private readonly roots: Root[];
  private readonly digests = new Map<string, string>();
  private readonly stopping = new AbortController();
  private readonly inTurn = takingTurns();
  private nextRefresh?: Promise<void>;
  private listingMs = 0;

  constructor(private readonly options: CatalogOptions) {
    this.items = options.items;
    const { roots } = options;
    const inAnother = (root: Root, index: number): boolean =>
      roots.some(
        (other, at) =>
          other.archived === root.archived &&
          holds(other.location, root.location) &&
          (other.location !== root.location || at < index),
      );
    this.roots = roots.filter((root, index) => !inAnother(root, index));
  }

  /** Resolves after the first scan, and goes on watching. */
  async start(): Promise<void> {
    await this.inTurn(() => this.forgetUnserved());
    await this.refresh();
    void this.watch();
  }

  async close(): Promise<void> {
    this.stopping.abort();
    await this.inTurn(async () => {});
  }

  /** Each record by its id, an alias or a part's id. What has just appeared or changed on disk is scanned first. */
  async find(names: readonly string[]): Promise<(CatalogRecord | null)[]> {
    const found = await this.lookUp(names);
    if (!found.some((record) => (record ? hasChanged(record) : this.listingMs < QUICK_LISTING))) return found;
    await this.refresh();
    return this.lookUp(names);
  }

  /** As `find`, but as the last scan left things. */
  async lookUp(names: readonly string[]): Promise<(CatalogRecord | null)[]> {
    const get = async (ids: readonly string[]): Promise<(CatalogRecord | null)[]> =>
      (await this.items.get(ids, UNRESTRICTED)).map((item) => item && fromRecordItem(item));
    const direct = await get(names);
    const others = names.filter((name, index) => !direct[index] && !name.includes('\0'));
    if (others.length === 0) return direct;
    const ids = await recordIdsNamed(this.items.database, others);
    const named = new Map((await get([...new Set(ids.values())])).map((record) => [record?.id, record]));
    return names.map(
      (name, index) => direct[index] ?? (ids.has(name) ? named.get(ids.get(name)) : null) ?? null,
    );
  }

  /** Catalogs what is at a location that `Sources.locate` gave. `id` names a lone file's record, as for an ordered copy. */
  register(location: string, id?: string): Promise<Registration> {
    return this.inTurn(async () => {
      const served = this.roots.find(
        (root) =>
          !root.archived &&
          holds(root.location, location) &&
          !/[\\/]\./.test(location.slice(root.location.length)),
      );
      const inside = ({ files }: Delivery): boolean => files.some((file) => holds(location, file.location));
      const again: ScanOptions['again'] = (delivery, known) =>
        inside(delivery) && (known.removed || known.recordId === null);
      const root = served ?? { location, archived: false };
      const listing = await this.options.graphs.sources.list(root.location);
      const { deliveries, skipped } = await this.scan(root, listing, { again, id });

      const found = deliveries.filter(inside);
      const stored = await deliveriesWith(
        this.items.database,
        'lead',
        found.map(({ files }) => files[0].location),
      );
      const ids = [...new Set(stored.flatMap(({ recordId }) => recordId ?? []))].sort();
      const records = await Promise.all(batchesOf(ids).map((batch) => this.lookUp(batch)));
      const own = skipped.filter(
        ({ path }) => holds(location, path) || found.some(({ files }) => files[0].location === path),
      );
      const unknownFile =
        found.length + own.length === 0 && listing.files.some((file) => file.location === location);
      return {
        records: records.flat().filter((record) => record !== null),
        skipped: unknownFile ? [{ path: location, reason: NOT_IMAGERY }] : own,
      };
    });
  }

  /** Takes a record out, and leaves its files alone. False where there was none. */
  remove(name: string): Promise<boolean> {
    return this.inTurn(async () => {
      const [record] = await this.lookUp([name]);
      const deliveries = record ? await deliveriesWith(this.items.database, 'recordId', [record.id]) : [];
      await applyChanges(
        this.items,
        deliveries.map((delivery) => ({ ...delivery, removed: true })),
        [],
      );
      return record !== null;
    });
  }

  private scan(root: Root, listing: Listing, options: ScanOptions): Promise<Scan> {
    return scan(this.items, this.options.graphs, root, listing, { ...options, signal: this.stopping.signal });
  }

  /** All who ask before it has begun share one refresh. */
  private refresh(): Promise<void> {
    return (this.nextRefresh ??= this.inTurn(async () => {
      this.nextRefresh = undefined;
      let listingMs = 0;
      for (const root of this.roots) {
        const began = performance.now();
        const listing = await this.options.graphs.sources.list(root.location);
        const digest = digestOf(listing.files);
        listingMs += performance.now() - began;
        if (digest === this.digests.get(root.location)) continue;
        // What could not be read gets another try at each start.
        const first = !this.digests.has(root.location);
        const { skipped } = await this.scan(root, listing, {
          again: (_delivery, { recordId }) => first && recordId === null,
        });
        for (const { path, reason } of skipped) this.options.warn({ path }, `Not catalogued: ${reason}`);
        this.digests.set(root.location, digest);
      }
      this.listingMs = listingMs;
    }));
  }

  private async watch(): Promise<void> {
    const { signal } = this.stopping;
    const shortest =
      SHORTEST_PAUSE[this.roots.some(({ location }) => isRemote(location)) ? 'remote' : 'local'];
    while (!signal.aborted) {
      try {
        await sleep(Math.max(shortest, PAUSE_FACTOR * this.listingMs), undefined, { signal });
        await this.refresh();
      } catch (error) {
        if (!signal.aborted)
          this.options.warn({}, `The scan failed, and will be tried again: ${messageOf(error)}`);
      }
    }
  }

  /** Drops what came from folders and sources that this server may no longer read. */
  private async forgetUnserved(): Promise<void> {
    const places = [
      ...this.roots.map(({ location }) => location),
      ...this.options.graphs.sources.rules.allowed,
    ];
    const known = await knownDeliveries(this.items.database);
    const unserved = known.filter(
      ({ root }) =>
        !root.startsWith(STORAGE_SCHEME) &&
        !(isRemote(root) ? places.some((place) => holds(place, root)) : places.includes(root)),
    );
    await applyChanges(this.items, [], unserved);
  }
}
