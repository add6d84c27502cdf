import { sql, type Sql } from '../sql.js';
import { hasControl, VALUE } from './cells.js';

/** Any number of ids as a list, in one parameter. Text that cannot be an id is left out. */
export function idList(ids: readonly string[]): Sql {
  return sql`string_to_array(${ids.filter((id) => !hasControl(id)).join(VALUE)}, chr(1))`;
}

export function idIn(ids: readonly string[]): Sql {
  return sql`id IN (SELECT unnest(${idList(ids)}))`;
}
