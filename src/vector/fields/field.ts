import type { Dialect } from '../../store/dialect.js';
import { sql, type Sql } from '../../store/sql.js';

export interface Texts {
  /** See store/items/cells.ts. Null where the item has no text here. */
  cell: Sql;
  /** Whether it is matched word by word. */
  analyzed: boolean;
  /** Whether the index of words covers it. */
  indexed: boolean;
  /** The same value as plain text, where a column has it. */
  column?: Sql;
}

/** An item's one number, or else its several: numerals with a separator between them. */
export interface Numbers {
  one: Sql;
  many?: Sql;
}

/** A field as SQL over a row of items. An attribute may hold text in one item and a number in another. */
export interface Field {
  name: string;
  texts?: Texts;
  numbers?: Numbers;
  /** Epoch milliseconds. */
  dates?: Numbers;
  /** Text that reads as a number, where the name does not say which is meant. */
  numerals?: Numbers;
  /** Left out where every item has it. */
  exists?: Sql;
}

/** A cell's words or whole values, as a list that also holds empty texts, which mean nothing. */
export function textList({ cell, analyzed }: Pick<Texts, 'cell' | 'analyzed'>): Sql {
  return analyzed
    ? sql`string_to_array(substr(${cell}, strpos(${cell}, chr(2))), chr(2))`
    : sql`string_to_array(split_part(${cell}, chr(2), 1), chr(1))`;
}

export function numeralList(many: Sql): Sql {
  return sql`string_to_array(${many}, chr(1))`;
}

/** Each item's numbers reduced to one; null where it has none. */
export function reduced({ one, many }: Numbers, operation: 'sum' | 'min' | 'max', dialect: Dialect): Sql {
  if (!many) return one;
  const ofMany = dialect.reduce(operation, numeralList(many));
  return sql`coalesce(${one}, CASE WHEN more_numbers IS NOT NULL THEN ${ofMany} END)`;
}
