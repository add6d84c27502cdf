import { excerpt } from '../../base/json.js';
import type { Dialect } from '../../store/dialect.js';
import { and, double, join, or, sql, TRUE, type Sql } from '../../store/sql.js';
import { readNumber } from '../attributes.js';
import { readDateMath, type Span } from '../dates.js';
import { numeralList, type Field, type Numbers } from '../fields/field.js';
import { mistake } from '../scanner.js';
import type { Bound, Leaf } from './tree.js';

function anyNumber({ one, many }: Numbers, test: (value: Sql) => Sql, dialect: Dialect): Sql {
  if (!many) return test(one);
  const someOfMany = dialect.some(numeralList(many), (member) => test(double(member)));
  return or([test(one), sql`CASE WHEN more_numbers IS NOT NULL THEN ${someOfMany} END`]);
}

export function isAnyOf(numbers: Numbers, values: number[], dialect: Dialect): Sql {
  return anyNumber(numbers, (value) => sql`${value} IN (${join(values.map(double))})`, dialect);
}

/** A whole number is left as one, so that an index of dates can be used. */
function exactly(limit: number): Sql {
  return Number.isSafeInteger(limit) ? sql`CAST(${limit} AS BIGINT)` : double(limit);
}

/** Undefined where there are no such numbers, or an end does not read as their type. */
function between(
  numbers: Numbers | undefined,
  [from, to]: (Bound | undefined)[],
  read: (text: string) => Span | undefined,
  dialect: Dialect,
): Sql | undefined {
  const [low, high] = [from && read(from.text), to && read(to.text)];
  if (!numbers || (from && !low) || (to && !high)) return undefined;
  const within = (value: Sql): Sql =>
    and([
      !low
        ? TRUE
        : from!.inclusive
          ? sql`${value} >= ${exactly(low.first)}`
          : sql`${value} > ${exactly(low.last)}`,
      !high
        ? TRUE
        : to!.inclusive
          ? sql`${value} <= ${exactly(high.last)}`
          : sql`${value} < ${exactly(high.first)}`,
    ]);
  return anyNumber(numbers, within, dialect);
}

function numberSpan(text: string): Span | undefined {
  const value = readNumber(text);
  return value === undefined ? undefined : { first: value, last: value };
}

/** The leaf's condition on the field's numbers or dates, where its text reads as such. */
export function typedMatch(
  { match, offset }: Leaf,
  field: Field,
  now: number,
  dialect: Dialect,
): Sql | undefined {
  const isRange = match.kind === 'range';
  const point =
    match.kind === 'term' || match.kind === 'phrase'
      ? { text: match.text, offset, inclusive: true }
      : undefined;
  const ends = isRange ? [match.from, match.to] : [point, point];
  const date = (text: string): Span | undefined => readDateMath(text, now);
  if (isRange || point) {
    const number = between(field.numbers, ends, numberSpan, dialect);
    const numeral = isRange && between(field.numerals, ends, numberSpan, dialect);
    const found =
      number && numeral ? or([number, numeral]) : (number ?? between(field.dates, ends, date, dialect));
    if (found) return found;
  }
  if (field.texts || !(field.numbers ?? field.dates)) return undefined;

  const wrong = ends.find((end) => end && !(field.dates ? date : numberSpan)(end.text));
  const type = field.dates ? 'a date, such as 2017-01-13 or now-1w,' : 'a number';
  const found = wrong ? excerpt(wrong.text) : `a ${match.kind} term`;
  throw mistake(
    'the query',
    wrong?.offset ?? offset,
    `expected ${type} for ${field.name}, and found ${found}.`,
  );
}
