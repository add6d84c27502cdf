import { fromGeojsonVt } from 'vt-pbf';
import type { Caller } from '../../base/caller.js';
import type { BBox } from '../../geo/geometry/bounds.js';
import { and, double, sql } from '../../store/sql.js';
import type { Filter } from '../filter.js';
import { flatRow } from '../formats/flat.js';
import type { Item } from '../item.js';
import { boundsMeet } from '../spatial.js';
import type { ItemStore, Selection } from '../store.js';
import { EXTENT, tileBounds, tileProjection, type TileAddress } from './address.js';
import { tileShapes } from './shapes.js';

/** Properties that no map styles by, and that would swell every tile. */
const LEFT_OUT = /^(text$|ingest_date$|original_crs$|ingest_attributes\.)/;
/** Characters. Longer values are left to `vectorItem`. */
const MAX_VALUE_LENGTH = 512;

interface Chosen {
  id: string;
  /** How many items it stands for in a thinned tile. */
  count?: number;
}

/** Every item in the box; or, past the limit, the largest and then one for each cell of a grid. */
async function choose(
  store: ItemStore,
  { from, where }: Selection,
  box: BBox,
  signal?: AbortSignal,
): Promise<Chosen[]> {
  const { database, limits } = store;
  const rows = sql`${from} WHERE ${and([where, boundsMeet([box], database.dialect)])}`;
  const all = await database.query<Chosen>(
    sql`SELECT id FROM ${rows} LIMIT ${limits.tileFeatures + 1}`,
    signal,
  );
  if (all.length <= limits.tileFeatures) return all.sort((a, b) => (a.id < b.id ? -1 : 1));

  const cells = Math.max(1, Math.floor(Math.sqrt(limits.tileFeatures)) - 1);
  const [width, height] = [box[2] - box[0], box[3] - box[1]].map((side) => double(side / cells));
  const size = sql`greatest((max_x - min_x) / ${width}, (max_y - min_y) / ${height})`;
  return database.query<Chosen>(
    sql`SELECT min(id) AS id, count(*) AS count FROM (
          SELECT id, ${size} AS size, floor((center_x - ${double(box[0])}) / ${width}) AS x,
            floor((center_y - ${double(box[1])}) / ${height}) AS y FROM ${rows}
        ) AS placed GROUP BY x, y, CASE WHEN size > 2 THEN id END
        ORDER BY max(size) DESC, min(id) LIMIT ${limits.tileFeatures}`,
    signal,
  );
}

function tagsOf(item: Item, count?: number): Record<string, unknown> {
  const kept = [...flatRow(item)].flatMap(([name, value]): [string, unknown][] => {
    if (value === null || LEFT_OUT.test(name) || String(value).length > MAX_VALUE_LENGTH) return [];
    // The encoder writes every whole number as a 64-bit integer.
    return [[name, Number.isInteger(value) && !Number.isSafeInteger(value) ? String(value) : value]];
  });
  return Object.fromEntries(count === undefined ? kept : [...kept, ['item_count', count]]);
}

/** A Mapbox Vector Tile of a filter's items, in the layer `items`. With none, it has no bytes. */
export async function vectorTile(
  store: ItemStore,
  filter: Filter | null | undefined,
  address: TileAddress,
  caller: Caller,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  const chosen = await choose(store, await store.select(filter, caller), tileBounds(address), signal);
  const items = await store.get(
    chosen.map(({ id }) => id),
    caller,
    signal,
  );
  const project = tileProjection(address);
  const features = items.flatMap((item, index) =>
    item
      ? tileShapes(item.geometry, project).map((shape) => ({
          ...shape,
          tags: tagsOf(item, chosen[index].count),
        }))
      : [],
  );
  if (features.length === 0) return new Uint8Array();
  return fromGeojsonVt({ items: { features } }, { version: 2, extent: EXTENT });
}
