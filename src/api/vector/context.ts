import DataLoader from 'dataloader';
import type { Geometry } from 'geojson';
import type { Item } from '../../vector/item.js';
import type { ItemStore } from '../../vector/store.js';
import type { RequestScope } from '../context.js';

export interface VectorContext {
  store: ItemStore;
  /** Items by id, batched; null where the caller has none by that id. */
  items: DataLoader<string, Item | null>;
  /** For each geometry, the newest `first` records of the catalog that intersect it; batched. */
  records(geometry: Geometry, first: number): Promise<Item[]>;
}

export function vectorContext(
  store: ItemStore,
  catalog: ItemStore,
  { caller, signal }: RequestScope,
): VectorContext {
  // No cache, so that a later mutation of the same request is seen.
  const options = { cache: false, maxBatchSize: store.limits.pageSize };
  const records = new DataLoader(async (asked: readonly { geometry: Geometry; first: number }[]) => {
    const most = asked.reduce((most, { first }) => Math.max(most, first), 0);
    const lists = await catalog.intersecting(
      asked.map(({ geometry }) => geometry),
      most,
      caller,
      signal,
    );
    return lists.map((list, index) => list.slice(0, asked[index].first));
  }, options);
  return {
    store,
    items: new DataLoader((ids) => store.get(ids, caller, signal), options),
    records: (geometry, first) => records.load({ geometry, first }),
  };
}
