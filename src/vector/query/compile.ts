import { excerpt } from '../../base/json.js';
import type { Dialect } from '../../store/dialect.js';
import { escape, wordsOf } from '../../store/items/cells.js';
import { SEARCHED } from '../../store/items/columns.js';
import { idIn } from '../../store/items/ids.js';
import { and, double, not, or, raw, sql, TRUE, type Sql } from '../../store/sql.js';
import { readNumber } from '../attributes.js';
import { readDateMath, type Span } from '../dates.js';
import { numeralList, type Field, type Numbers, type Texts } from '../fields/field.js';
import { findField } from '../fields/find.js';
import { mistake } from '../scanner.js';
import { textMatch } from './textMatch.js';
import type { Bound, Leaf, Query } from './tree.js';

/** A condition on a row of items, and what an index can make use of. */
export interface Condition {
  where: Sql;
  /** Every match has all of these words. */
  words: string[];
  /** Every match has one of these ids. */
  ids?: string[];
}

export interface Compiling {
  /** The query as it was written. */
  text: string;
  dialect: Dialect;
  /** Epoch milliseconds. */
  now: number;
}

const ALL_TEXT: Texts[] = SEARCHED.map((column) => ({ cell: raw(column), analyzed: true, indexed: true }));

/** Undefined where an end does not read as this type. */
function between(
  { one, many }: Numbers,
  ends: (Bound | undefined)[],
  read: (text: string) => Span | undefined,
  dialect: Dialect,
): Sql | undefined {
  const [from, to] = ends;
  const [low, high] = ends.map((end) => end && read(end.text));
  if ((from && !low) || (to && !high)) return undefined;
  // A whole number is left as one, so that an index of dates can be used.
  const at = (limit: number): Sql =>
    Number.isSafeInteger(limit) ? sql`CAST(${limit} AS BIGINT)` : double(limit);
  const within = (value: Sql): Sql =>
    and([
      !low ? TRUE : from!.inclusive ? sql`${value} >= ${at(low.first)}` : sql`${value} > ${at(low.last)}`,
      !high ? TRUE : to!.inclusive ? sql`${value} <= ${at(high.last)}` : sql`${value} < ${at(high.first)}`,
    ]);
  if (!many) return within(one);
  const someOfMany = dialect.some(numeralList(many), (member) => within(double(member)));
  return or([within(one), sql`CASE WHEN more_numbers IS NOT NULL THEN ${someOfMany} END`]);
}

function numberSpan(text: string): Span | undefined {
  const value = readNumber(text);
  return value === undefined ? undefined : { first: value, last: value };
}

/** The leaf's condition on the field's numbers or dates, where its text reads as such. */
function typedMatch({ match, offset }: Leaf, field: Field, { dialect, now }: Compiling): Sql | undefined {
  const isRange = match.kind === 'range';
  const exact = match.kind === 'term' || match.kind === 'phrase';
  const point = exact ? { text: match.text, offset, inclusive: true } : undefined;
  const ends = isRange ? [match.from, match.to] : [point, point];
  const date = (text: string): Span | undefined => readDateMath(text, now);
  if (isRange || exact) {
    const number = field.numbers && between(field.numbers, ends, numberSpan, dialect);
    const numeral = isRange && field.numerals && between(field.numerals, ends, numberSpan, dialect);
    const found = numeral
      ? or([number!, numeral])
      : (number ?? (field.dates && between(field.dates, ends, date, dialect)));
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

function compileLeaf(leaf: Leaf, context: Compiling): Condition {
  const { match, field: name } = leaf;
  const { dialect, text } = context;
  const field =
    name && findField(name.text, context, (problem) => mistake('the query', name.offset, problem));
  if (match.kind === 'exists') return { where: field?.exists ?? TRUE, words: [] };
  if (!field && match.kind === 'range') {
    throw mistake(
      'the query',
      leaf.offset,
      'expected a field before the range, as in item_date:[now-1w TO now].',
    );
  }

  const typed = field && typedMatch(leaf, field, context);
  const texts = field ? field.texts && [field.texts] : ALL_TEXT;
  if (!texts || (typed && match.kind === 'range')) return { where: typed ?? or([]), words: [] };

  const exact = match.kind === 'term' || match.kind === 'phrase' ? match.text : undefined;
  const words = exact && texts[0].indexed ? [...new Set(wordsOf(exact))] : [];
  const where = and([
    ...words.map((word) => dialect.mayHaveWord(word)),
    textMatch(leaf, texts, text, dialect),
  ]);
  if (typed) return { where: or([where, typed]), words: [] };
  return { where, words, ids: name?.text === 'id' && exact ? [escape(exact)] : undefined };
}

export function compileQuery(query: Query, context: Compiling): Condition {
  if (query.kind === 'leaf') return compileLeaf(query, context);
  if (query.kind === 'not') return { where: not(compileQuery(query.operand, context).where), words: [] };
  const parts = query.operands.map((operand) => compileQuery(operand, context));
  const conditions = parts.map(({ where }) => where);
  if (query.kind === 'and') {
    const ids = parts.find((part) => part.ids)?.ids;
    return { where: and(conditions), words: parts.flatMap(({ words }) => words), ids };
  }
  if (!parts.every(({ ids }) => ids)) return { where: or(conditions), words: [] };
  const ids = parts.flatMap((part) => part.ids!);
  return {
    where: query.operands.every(({ kind }) => kind === 'leaf') ? idIn(ids) : or(conditions),
    words: [],
    ids,
  };
}
