import type { Caller } from '../../base/caller.js';
import type { Item } from '../item.js';
import type { ItemStore, Listing } from '../store.js';
import { csvHeader, csvLine } from './csv.js';
import { esriHeader, toEsriFeature } from './esriJson.js';
import { flatColumns } from './flat.js';
import { toFeature } from './geoJson.js';

export const DOWNLOADS = {
  GEOJSON: { file: 'items.geojson', mediaType: 'application/geo+json' },
  GEOJSON_LINES: { file: 'items.geojsonl', mediaType: 'application/x-ndjson' },
  ESRI_JSON: { file: 'items.json', mediaType: 'application/json' },
  CSV: { file: 'items.csv', mediaType: 'text/csv' },
};

export type DownloadFormat = keyof typeof DOWNLOADS;

interface Writer {
  head: string;
  item(this: void, item: Item): string;
  separator: string;
  tail: string;
}

function jsonWriter(header: object, feature: (item: Item) => object): Writer {
  const head = `${JSON.stringify(header).slice(0, -1)},"features":[\n`;
  return { head, item: (item) => JSON.stringify(feature(item)), separator: ',\n', tail: '\n]}\n' };
}

async function writerOf(
  format: DownloadFormat,
  store: ItemStore,
  { filter }: Listing,
  caller: Caller,
): Promise<Writer> {
  if (format === 'GEOJSON') return jsonWriter({ type: 'FeatureCollection' }, toFeature);
  const lines = { head: '', separator: '', tail: '' };
  if (format === 'GEOJSON_LINES') return { ...lines, item: (item) => `${JSON.stringify(toFeature(item))}\n` };

  const columns = flatColumns(await store.indices(filter, caller));
  const names = columns.map(({ name }) => name);
  if (format === 'CSV') return { ...lines, head: csvHeader(names), item: (item) => csvLine(item, names) };
  const [{ buckets = [] }] = await store.aggregate({ filter, aggs: 'terms:geom_type', count: 7 }, caller);
  return jsonWriter(
    esriHeader(
      columns,
      buckets.map(({ key }) => key),
    ),
    toEsriFeature,
  );
}

/** Every match as pieces of one file. Nothing is yielded until the search has succeeded. */
export async function* download(
  store: ItemStore,
  listing: Listing,
  format: DownloadFormat,
  caller: Caller,
): AsyncGenerator<string, void> {
  const { head, item, separator, tail } = await writerOf(format, store, listing, caller);
  let started = false;
  for await (const items of store.scan(listing, caller)) {
    yield (started ? separator : head) + items.map((one) => item(one)).join(separator);
    started = true;
  }
  yield started ? tail : head + tail;
}
