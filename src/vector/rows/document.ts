import { decodeWkb } from '../../geo/geometry/wkb.js';
import type { ItemRow } from '../../store/items/table.js';
import type { Item } from '../item.js';

/** A document is the JSON list of these, in this order, less any empty ones at its end. Append only: it is a stored format. */
const FIELDS = [
  'index',
  'name',
  'text',
  'itemType',
  'itemDate',
  'ingestDate',
  'ingestSource',
  'source',
  'format',
  'originalCrs',
  'attributes',
  'ingestAttributes',
  'access',
  'idInProperties',
  'payload',
] as const;

export function documentOf(item: Item): string {
  const values = FIELDS.map((field) => item[field]);
  while ((values.at(-1) ?? false) === false) values.pop();
  return JSON.stringify(values);
}

export function decodeItem({ id, shape, document }: ItemRow): Item {
  const values = JSON.parse(document) as unknown[];
  const item: Record<string, unknown> = { id, geometry: decodeWkb(shape) };
  for (let index = 0; index < FIELDS.length; index++) item[FIELDS[index]] = values[index] ?? null;
  return item as unknown as Item;
}
