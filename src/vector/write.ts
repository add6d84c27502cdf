import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Caller } from '../base/caller.js';
import { checkLimit } from '../base/limit.js';
import { listFeatures, toNumberedItem } from './feature.js';
import { parseIndexTemplate } from './indexName.js';
import type { Item } from './item.js';
import type { ItemStore } from './store.js';

/** Features checked in one turn of the event loop. */
const BATCH = 2000;

/** Writes GeoJSON features, all or none, and gives each one's item. */
export async function writeFeatures(
  store: ItemStore,
  index: string,
  input: unknown,
  caller: Caller,
  signal?: AbortSignal,
): Promise<Item[]> {
  const now = new Date();
  const defaults = { index: parseIndexTemplate(index, +now), now: now.toISOString(), ingestSource: 'api' };
  const features = listFeatures(input);
  checkLimit(
    store.limits,
    'writeFeatures',
    features.length,
    'features',
    'Upload the file, and use ingestVectors.',
  );
  const items: Item[] = [];
  for (const feature of features) {
    if (items.push(toNumberedItem(feature, items.length, defaults)) % BATCH === 0) await nextTurn();
  }
  await store.write(items, caller, signal);
  return items;
}
