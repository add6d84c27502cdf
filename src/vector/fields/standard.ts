import { SEARCHED } from '../../store/items/columns.js';
import { FALSE, raw, sql } from '../../store/sql.js';
import type { Field } from './field.js';

type StandardType = 'text' | 'keyword' | 'number' | 'date';

/** `text` is analyzed, and `keyword` is not. */
export const STANDARD_FIELDS = new Map<string, StandardType>([
  ...typed('keyword', 'id index geom_type item_type ingest_source source format original_crs'),
  ...typed('text', 'name text'),
  ...typed('date', 'item_date ingest_date'),
  ...typed('number', 'min_x min_y max_x max_y'),
]);

function typed(type: StandardType, names: string): [string, StandardType][] {
  return names.split(' ').map((name) => [name, type]);
}

/** `name` is `base` and then the `form`, `.analyzed` or `_raw`, if any. */
export function standardField(name: string, base: string, form?: string): Field | undefined {
  const type = STANDARD_FIELDS.get(base);
  if (!type) return undefined;
  const column = raw(base === 'index' ? 'index_name' : base);
  if (type === 'number' || type === 'date') {
    // As in GBDX, the raw form of a date is a field that no item has.
    return form ? { name, exists: FALSE } : { name, [`${type}s`]: { one: column } };
  }
  const analyzed = form ? form === '.analyzed' : type === 'text';
  if (base !== 'id' && base !== 'index') {
    const texts = { cell: column, analyzed, indexed: SEARCHED.includes(base) };
    return { name, texts, exists: sql`${column} IS NOT NULL` };
  }
  const whole = sql`chr(1) || ${column} || chr(1)`;
  if (!analyzed) return { name, texts: { cell: sql`(${whole})`, analyzed, indexed: false, column } };
  const words = sql`regexp_replace(lower(${column}), '[ -/:-@[-\`{-~]+', chr(2), 'g')`;
  return { name, texts: { cell: sql`(${whole} || chr(2) || ${words} || chr(2))`, analyzed, indexed: false } };
}
