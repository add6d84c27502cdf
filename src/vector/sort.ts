import { decodeCursor, encodeCursor } from '../base/cursor.js';
import { badInput } from '../base/errors.js';
import { hashOf } from '../base/hash.js';
import { excerpt } from '../base/json.js';
import { checkLimit } from '../base/limit.js';
import type { Dialect } from '../store/dialect.js';
import { join, raw, sql, type Sql } from '../store/sql.js';
import { reduced } from './fields/field.js';
import { findField } from './fields/find.js';
import type { VectorLimits } from './limits.js';

interface Key {
  value: Sql;
  type: 'string' | 'number';
  descending: boolean;
  mayBeMissing: boolean;
}

type Value = string | number | null;

/** A row with the columns of `Order.columns`. */
export type SortedRow = { id: string } & Record<`sort_${number}`, Value>;

function keysOf(part: string, dialect: Dialect): Key[] {
  const [, name, direction = 'asc'] = /^(.*?)(?:\s*:\s*([^:]*))?$/s.exec(part.trim())!;
  if (!name || !/^(asc|desc)$/i.test(direction)) {
    throw badInput(`${excerpt(part)} in "sort" is not a field, field:asc or field:desc.`);
  }
  const descending = direction.toLowerCase() === 'desc';
  const { texts, numbers, dates, exists } = findField(name, { dialect }, (problem) =>
    badInput(`In "sort": ${problem}`),
  );
  const shared = { descending, mayBeMissing: exists !== undefined };
  const numeric = numbers ?? dates;
  const keys: Key[] = [];
  if (numeric)
    keys.push({ ...shared, type: 'number', value: reduced(numeric, descending ? 'max' : 'min', dialect) });
  if (texts) keys.push({ ...shared, type: 'string', value: texts.column ?? texts.cell });
  return keys;
}

/** The order of a list of items: by its keys with missing values last, and then by id. A cursor holds all of those. */
export class Order {
  private readonly keys: Key[];
  private readonly signature: string;

  constructor(sort: string | null | undefined, dialect: Dialect, limits: VectorLimits) {
    checkLimit(limits, 'queryLength', sort?.length ?? 0, 'characters in "sort"');
    const parts = !sort?.trim() || /^\s*id(:asc)?\s*$/.test(sort) ? [] : sort.split(',');
    checkLimit(limits, 'aggregations', parts.length, 'fields in "sort"');
    this.keys = parts.flatMap((part) => keysOf(part, dialect));
    this.signature = hashOf(parts.map((part) => part.trim())).slice(0, 6);
  }

  get byIdAlone(): boolean {
    return this.keys.length === 0;
  }

  get columns(): Sql {
    return join([sql`id`, ...this.keys.map(({ value }, index) => sql`${value} AS ${raw(`sort_${index}`)}`)]);
  }

  /** For ORDER BY, over `columns`. */
  get clause(): Sql {
    const keys = this.keys.map(
      (key, index) => `sort_${index}${key.descending ? ' DESC' : ''}${key.mayBeMissing ? ' NULLS LAST' : ''}`,
    );
    return raw([...keys, 'id'].join(', '));
  }

  cursorOf(row: SortedRow): string {
    return encodeCursor([this.signature, row.id, ...this.keys.map((_, index) => row[`sort_${index}`])]);
  }

  /** The id in a cursor, and the condition, over `columns`, that a row comes after it. */
  after(cursor: string): { id: string; where: Sql } {
    const fits = (value: unknown, type: string): boolean =>
      typeof value === type && !String(value).includes('\0');
    const [, id, ...values] = decodeCursor<[string, string, ...Value[]]>(
      cursor,
      (found) =>
        Array.isArray(found) &&
        found[0] === this.signature &&
        fits(found[1], 'string') &&
        this.keys.every(({ type }, index) => found[index + 2] === null || fits(found[index + 2], type)),
    );
    const where = this.keys.reduceRight(
      (tieBreak, key, index) => {
        const [column, found] = [raw(`sort_${index}`), values[index]];
        if (found === null) return sql`(${column} IS NULL AND ${tieBreak})`;
        const type =
          key.type === 'string' ? 'TEXT' : Number.isSafeInteger(found) ? 'BIGINT' : 'DOUBLE PRECISION';
        const value = sql`CAST(${found} AS ${raw(type)})`;
        const sign = raw(key.descending ? '<' : '>');
        const later = sql`${column} ${sign}= ${value} AND (${column} ${sign} ${value} OR ${tieBreak})`;
        return key.mayBeMissing ? sql`(${later} OR ${column} IS NULL)` : sql`(${later})`;
      },
      sql`id > ${id}`,
    );
    return { id, where };
  }
}
