import type { Dialect } from '../../store/dialect.js';
import { NUMBER_SLOTS, TEXT_SLOTS } from '../../store/items/columns.js';
import type { Placements } from '../../store/items/table.js';
import { double, join, or, raw, sql, type Sql } from '../../store/sql.js';
import { KINDS, suffixKind, type Kind } from '../attributes.js';
import { entryOf, NO_SLOT } from '../rows/attributeColumns.js';
import type { Field, Numbers } from './field.js';

/** What fields are compiled for. Where `placements` are known, only the slots in use are read. */
export interface Target {
  dialect: Dialect;
  placements?: Placements;
}

const PLACES = [...TEXT_SLOTS.keys(), NO_SLOT];

/** The value at a place of a layout, or undefined for the places that are not wanted. */
type Source = (place: number | string, entry: string) => Sql | undefined;

const slotIn =
  (columns: string[]): Source =>
  (place) =>
    typeof place === 'number' ? raw(columns[place]) : undefined;

const overflowIn =
  (column: string): Source =>
  (place, entry) =>
    place === NO_SLOT ? sql`split_part(split_part(${raw(column)}, ${entry}, 2), chr(3), 1)` : undefined;

/** Each row's value for the first of the entries in its layout; undefined where no row can have one. */
function lookUp(entries: string[], sources: Source[], { dialect, placements }: Target): Sql | undefined {
  const has = (text: string): Sql => dialect.contains(sql`layout`, text);
  const used = entries
    .map((entry) => {
      const places = PLACES.filter((place) => placements?.has(entry + place) ?? true);
      const cases = places.flatMap((place) =>
        sources
          .flatMap((source) => source(place, entry) ?? [])
          .map((value) => sql`WHEN ${has(entry + place)} THEN ${value}`),
      );
      return { entry, places, value: cases.length > 0 ? sql`CASE ${join(cases, ' ')} END` : undefined };
    })
    .filter(({ places }) => places.length > 0);
  if (!used.some(({ value }) => value)) return undefined;
  if (placements && used.length === 1) return used[0].value;
  return sql`CASE ${join(
    used.map(({ entry, value }) => sql`WHEN ${has(entry)} THEN ${value ?? raw('NULL')}`),
    ' ',
  )} END`;
}

function numbersOf(entries: string[], target: Target): Numbers {
  const many = lookUp(entries, [overflowIn('more_numbers')], target);
  return {
    one: lookUp(entries, [slotIn(NUMBER_SLOTS)], target) ?? double(raw('NULL')),
    many: many && sql`CASE WHEN more_numbers IS NOT NULL THEN ${many} END`,
  };
}

/** `stored` is the attribute's name as layouts have it, and `form` is `.analyzed` or `_raw`, if any. */
export function attributeField(
  name: string,
  stored: string,
  form: string | undefined,
  target: Target,
): Field {
  const anyOf = (entries: string[]): Sql =>
    or(entries.map((entry) => target.dialect.contains(sql`layout`, entry)));
  const entry = (kind: Kind): string => entryOf(kind, stored);

  const declared = form ? undefined : suffixKind(stored);
  if (declared) {
    const base = stored.slice(0, stored.lastIndexOf('_'));
    const entries = [entry(declared), entryOf(declared, base)];
    if (declared === KINDS.number) entries.push(entryOf(KINDS.numeral, base));
    return {
      name,
      [declared === KINDS.date ? 'dates' : 'numbers']: numbersOf(entries, target),
      exists: anyOf(entries),
    };
  }

  const cell = lookUp([entry(KINDS.text)], [slotIn(TEXT_SLOTS), overflowIn('more_texts')], target);
  const texts = {
    cell: cell ?? sql`CAST(NULL AS TEXT)`,
    analyzed: !form || form === '.analyzed',
    indexed: true,
  };
  if (form) return { name, texts, exists: anyOf([entry(KINDS.text)]) };
  return {
    name,
    texts,
    numbers: numbersOf([entry(KINDS.number)], target),
    dates: numbersOf([entry(KINDS.date)], target),
    numerals: numbersOf([entry(KINDS.numeral)], target),
    exists: anyOf([entry(KINDS.text), entry(KINDS.number)]),
  };
}
