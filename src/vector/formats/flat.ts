// Items as rows of plain values, for the formats that have no nesting.
import { flattenAttributes, type Scalar } from '../attributes.js';
import type { IndexField, IndexSummary } from '../indices.js';
import type { Item } from '../item.js';

export type FlatRow = Map<string, Scalar | null>;

const STANDARD = new Map<string, (item: Item) => Scalar | null>([
  ['id', (item) => item.id],
  ['index', (item) => item.index],
  ['name', (item) => item.name],
  ['text', (item) => item.text],
  ['item_type', (item) => item.itemType.join(',') || null],
  ['item_date', (item) => item.itemDate],
  ['ingest_date', (item) => item.ingestDate],
  ['ingest_source', (item) => item.ingestSource],
  ['source', (item) => item.source],
  ['format', (item) => item.format],
  ['original_crs', (item) => item.originalCrs],
]);

/** An attribute goes by its bare name, unless something else has that name. */
function columnName(field: string): string {
  const bare = field.replace(/^attributes\./, '');
  return STANDARD.has(bare) || /^(wkt$|(ingest_)?attributes\.)/i.test(bare) ? field : bare;
}

/** A list of several values becomes its JSON text. */
export function flatRow(item: Item): FlatRow {
  const row: FlatRow = new Map();
  for (const [name, read] of STANDARD) row.set(name, read(item));
  const scopes = { attributes: item.attributes, ingest_attributes: item.ingestAttributes };
  for (const [field, values] of flattenAttributes(scopes)) {
    row.set(columnName(field), values.length === 1 ? values[0] : JSON.stringify(values));
  }
  return row;
}

/** Every column that the items of these indices have. One that holds more than one type is text. */
export function flatColumns(indices: IndexSummary[]): IndexField[] {
  const types = new Map([...STANDARD.keys()].map((name) => [name, name.endsWith('_date') ? 'date' : 'text']));
  for (const { name, type } of indices.flatMap(({ fields }) => fields)) {
    if (!name.includes('.')) continue;
    const column = columnName(name);
    types.set(column, type === 'number' && types.get(column) !== 'text' ? type : 'text');
  }
  return [...types].map(([name, type]) => ({ name, type }));
}
