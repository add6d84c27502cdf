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

const ATTRIBUTES = FIELDS.indexOf('attributes');

function isSameList(a: string[], b: string[]): boolean {
  return a.length === b.length && a.every((member, index) => member === b[index]);
}

/** Whether they agree on the fields before `attributes`. */
function haveSameStart(a: Item, b: Item): boolean {
  return (
    a.name === b.name &&
    a.text === b.text &&
    a.itemDate === b.itemDate &&
    a.ingestDate === b.ingestDate &&
    a.index === b.index &&
    a.ingestSource === b.ingestSource &&
    a.source === b.source &&
    a.format === b.format &&
    a.originalCrs === b.originalCrs &&
    isSameList(a.itemType, b.itemType)
  );
}

/** Whether the fields after `attributes` are empty. */
function hasPlainEnd(item: Item): boolean {
  return (
    Object.keys(item.ingestAttributes).length === 0 &&
    item.access === null &&
    !item.idInProperties &&
    item.payload === undefined
  );
}

function valuesOf(item: Item): unknown[] {
  const values = FIELDS.map((field) => item[field]);
  while ((values.at(-1) ?? false) === false) values.pop();
  return values;
}

/** Gives each item's document. The items of a file often differ in their attributes alone, so the rest is kept as text. */
export function documentWriter(): (item: Item) => string {
  let last: Item | undefined;
  let start: string | undefined;
  return (item) => {
    if (!last || !haveSameStart(item, last) || !hasPlainEnd(item)) {
      last = item;
      start = undefined;
      return JSON.stringify(valuesOf(item));
    }
    start ??= JSON.stringify(valuesOf(item).slice(0, ATTRIBUTES)).slice(0, -1);
    return `${start},${JSON.stringify(item.attributes)},{}]`;
  };
}

export function decodeItem({ id, shape, document }: ItemRow): Item {
  const values = JSON.parse(document) as unknown[];
  const item: Record<string, unknown> = { id, geometry: decodeWkb(shape) };
  for (let index = 0; index < FIELDS.length; index++) item[FIELDS[index]] = values[index] ?? null;
  return item as unknown as Item;
}
