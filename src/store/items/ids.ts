import { sql, type Sql } from '../sql.js';
import { hasControl, VALUE } from './cells.js';

/** Any number of ids as a list, in one parameter. Text that cannot be an id is left out. */
export function idList(ids: readonly string[]): Sql {
  return sql`string_to_array(${ids.filter((id) => !hasControl(id)).join(VALUE)}, chr(1))`;
}

export function idIn(ids: readonly string[]): Sql {
  return sql`id IN (SELECT unnest(${idList(ids)}))`;
}

/** A surrogate stands for a character beyond all those that have a unit of their own. */
function rank(unit: number): number {
  return unit >= 0xd800 && unit < 0xe000 ? unit + 0x10000 : unit;
}

/** By code point, as both databases order text; JavaScript's `<` goes by UTF-16 unit. */
export function compareIds(a: string, b: string): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    if (a[i] !== b[i]) return rank(a.charCodeAt(i)) - rank(b.charCodeAt(i));
  }
  return a.length - b.length;
}
