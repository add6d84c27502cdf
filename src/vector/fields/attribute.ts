import type { Dialect } from '../../store/dialect.js';
import { NUMBER_SLOTS, TEXT_SLOTS } from '../../store/items/columns.js';
import { join, or, raw, sql, type Sql } from '../../store/sql.js';
import { KINDS, suffixKind, type Kind } from '../attributes.js';
import { entryOf, NO_SLOT } from '../rows/attributeColumns.js';
import type { Field, Numbers } from './field.js';

/** `stored` is the attribute's name as layouts have it, and `form` is `.analyzed` or `_raw`, if any. */
export function attributeField(
  name: string,
  stored: string,
  form: string | undefined,
  dialect: Dialect,
): Field {
  const layout = sql`layout`;
  const has = (entry: string): Sql => dialect.contains(layout, entry);
  const more = (column: string, entry: string): Sql =>
    sql`split_part(split_part(${raw(column)}, ${entry}, 2), chr(3), 1)`;

  function slotted(entries: string[], slots: string[], overflow?: string): Sql {
    const cases = entries.map((entry) => {
      const inSlots = slots.map((slot, index) => sql`WHEN ${has(entry + index)} THEN ${raw(slot)}`);
      const otherwise = overflow ? more(overflow, entry) : sql`NULL`;
      return sql`WHEN ${has(entry)} THEN CASE ${join(inSlots, ' ')} ELSE ${otherwise} END`;
    });
    return sql`CASE ${join(cases, ' ')} END`;
  }

  /** From the first of the entries that the item has. */
  function numbers(...entries: [Kind, string][]): Numbers {
    const all = entries.map(([kind, key]) => entryOf(kind, key));
    const single = all.filter((_, index) => entries[index][0] !== KINDS.numeral);
    const cases = all.map(
      (entry) =>
        sql`WHEN ${has(entry)} THEN CASE WHEN ${has(entry + NO_SLOT)} THEN ${more('more_numbers', entry)} END`,
    );
    return {
      one: single.length > 0 ? slotted(single, NUMBER_SLOTS) : sql`CAST(NULL AS DOUBLE PRECISION)`,
      many: sql`CASE WHEN more_numbers IS NULL THEN NULL ${join(cases, ' ')} END`,
    };
  }

  const anyOf = (entries: [Kind, string][]): Sql => or(entries.map(([kind, key]) => has(entryOf(kind, key))));
  const declared = form ? undefined : suffixKind(stored);
  if (declared) {
    const base = stored.slice(0, stored.lastIndexOf('_'));
    const entries: [Kind, string][] = [
      [declared, stored],
      [declared, base],
    ];
    if (declared === KINDS.number) entries.push([KINDS.numeral, base]);
    return {
      name,
      [declared === KINDS.date ? 'dates' : 'numbers']: numbers(...entries),
      exists: anyOf(entries),
    };
  }

  const cell = slotted([entryOf(KINDS.text, stored)], TEXT_SLOTS, 'more_texts');
  const texts = { cell, analyzed: !form || form === '.analyzed', indexed: true };
  if (form) return { name, texts, exists: anyOf([[KINDS.text, stored]]) };
  return {
    name,
    texts,
    numbers: numbers([KINDS.number, stored]),
    dates: numbers([KINDS.date, stored]),
    numerals: numbers([KINDS.numeral, stored]),
    exists: anyOf([
      [KINDS.text, stored],
      [KINDS.number, stored],
    ]),
  };
}
