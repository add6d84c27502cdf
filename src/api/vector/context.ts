import DataLoader from 'dataloader';
import type { Item } from '../../vector/item.js';
import type { ItemStore } from '../../vector/store.js';
import type { RequestScope } from '../context.js';

export interface VectorContext {
  store: ItemStore;
  /** Items by id, batched; null where the caller has none by that id. */
  items: DataLoader<string, Item | null>;
}

export function vectorContext(store: ItemStore, { caller, signal }: RequestScope): VectorContext {
  // No cache, so that a later mutation of the same request is seen.
  const options = { cache: false, maxBatchSize: store.limits.pageSize };
  return { store, items: new DataLoader((ids) => store.get(ids, caller, signal), options) };
}
