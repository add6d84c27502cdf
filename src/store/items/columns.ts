/**
 * An item's first attributes of each type get a column each, a slot, which scans twenty times as fast as text
 * that must be parsed. Its `layout` says which attribute is in which slot; others go to `more_*`.
 */
export const SLOTS = 8;

export const TEXT_SLOTS = Array.from({ length: SLOTS }, (_, slot) => `text_${slot}`);
export const NUMBER_SLOTS = Array.from({ length: SLOTS }, (_, slot) => `number_${slot}`);

/** The cells that a term with no field searches. */
export const SEARCHED = [
  'name',
  'text',
  'item_type',
  'ingest_source',
  'source',
  'format',
  ...TEXT_SLOTS,
  'more_texts',
];

export type ColumnType = 'TEXT' | 'BIGINT' | 'DOUBLE PRECISION';

function typed(type: ColumnType, names: string[]): { name: string; type: ColumnType }[] {
  return names.map((name) => ({ name, type }));
}

/** The columns of a table of items, in the order in which a batch takes them. */
export const COLUMNS = [
  // `key` is a hash of the id. `cell` is the centroid's geohash. Dates are epoch milliseconds.
  ...typed('BIGINT', ['key', 'cell', 'item_date', 'ingest_date']),
  ...typed('DOUBLE PRECISION', ['min_x', 'min_y', 'max_x', 'max_y', 'center_x', 'center_y']),
  // The narrow bounds of a geometry that is cut at the antimeridian; else null.
  ...typed('DOUBLE PRECISION', ['cut_west', 'cut_east']),
  // `readers` is null where everyone may see the item.
  ...typed('TEXT', ['id', 'index_name', 'readers', 'geom_type', 'original_crs', ...SEARCHED]),
  ...typed('DOUBLE PRECISION', NUMBER_SLOTS),
  // `shape` (WKB) and `document` (JSON) give the item back; the other columns are derived from them.
  ...typed('TEXT', ['more_numbers', 'layout', 'shape', 'document']),
];

export const COLUMN_NAMES = COLUMNS.map(({ name }) => name).join(', ');

/** 53 bits of a text. Equal keys only suggest equal texts. */
export function keyOf(text: string): number {
  let [high, low] = [0x811c9dc5, 0x9e3779b9];
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    high = Math.imul(high ^ code, 0x01000193);
    low = Math.imul(((low << 13) | (low >>> 19)) ^ code, 0x85ebca6b);
  }
  return (high >>> 11) * 2 ** 32 + ((low ^ (low >>> 15)) >>> 0);
}
