import type { Dialect } from '../../store/dialect.js';
import { escape, wordsOf } from '../../store/items/cells.js';
import { SEARCHED } from '../../store/items/columns.js';
import { idIn } from '../../store/items/ids.js';
import { and, FALSE, not, or, raw, TRUE, type Sql } from '../../store/sql.js';
import { readNumber } from '../attributes.js';
import { readDateMath } from '../dates.js';
import type { Field, Texts } from '../fields/field.js';
import { findField } from '../fields/find.js';
import { mistake } from '../scanner.js';
import { hasAnyOf, textMatch } from './textMatch.js';
import type { Leaf, Query } from './tree.js';
import { isAnyOf, typedMatch } from './typedMatch.js';

/** A condition on a row of items, and what an index can make use of. */
export interface Condition {
  where: Sql;
  /** Every match has all of these words. */
  words: string[];
  /** Every match has one of these ids. */
  ids?: string[];
  /** Whether every match lies at some given place. */
  isLocal?: boolean;
}

export interface Compiling {
  /** The query as it was written. */
  text: string;
  dialect: Dialect;
  /** Epoch milliseconds. */
  now: number;
}

/** What a term with no field searches. */
const ALL_TEXT: Texts[] = SEARCHED.map((column) => ({ cell: raw(column), analyzed: true, indexed: true }));

function fieldOf({ field }: Leaf, context: Compiling): Field | undefined {
  return field && findField(field.text, context, (problem) => mistake('the query', field.offset, problem));
}

function textsOf(field?: Field): Texts[] | undefined {
  return field ? field.texts && [field.texts] : ALL_TEXT;
}

/** The text of a term or phrase that must be matched as it is. */
function exactText({ match }: Leaf): string | undefined {
  return match.kind === 'term' || (match.kind === 'phrase' && match.slop === 0) ? match.text : undefined;
}

function compileLeaf(leaf: Leaf, context: Compiling): Condition {
  const { match } = leaf;
  const { dialect, text, now } = context;
  const field = fieldOf(leaf, context);
  if (match.kind === 'exists') return { where: field?.exists ?? TRUE, words: [] };
  if (!field && match.kind === 'range') {
    throw mistake(
      'the query',
      leaf.offset,
      'expected a field before the range, as in item_date:[now-1w TO now].',
    );
  }

  const typed = field && typedMatch(leaf, field, now, dialect);
  const texts = textsOf(field);
  if (!texts || (typed && match.kind === 'range')) return { where: typed ?? FALSE, words: [] };

  const literal = match.kind === 'term' || match.kind === 'phrase' ? match.text : undefined;
  const words = literal && texts[0].indexed ? [...new Set(wordsOf(literal))] : [];
  const narrowing = words.length > 0 ? dialect.mayHaveWords(words, 'all') : TRUE;
  const where = and([narrowing, textMatch(leaf, texts, text, dialect)]);
  if (typed) return { where: or([where, typed]), words: [] };
  return { where, words, ids: field?.name === 'id' && literal ? [escape(literal)] : undefined };
}

/** A list such as `id:(a b c ...)` as one condition: a database plans a thousand alternatives very slowly. */
function compileList(leaves: Leaf[], context: Compiling): Condition {
  const { dialect, now } = context;
  const field = fieldOf(leaves[0], context);
  const values = leaves.map((leaf) => exactText(leaf)!);
  if (field?.name === 'id') return { where: idIn(values.map(escape)), words: [], ids: values.map(escape) };

  const texts = textsOf(field);
  const numbers = field?.numbers ? values.flatMap((value) => readNumber(value) ?? []) : [];
  const isPlain = (value: string): boolean =>
    (field?.numbers && readNumber(value) !== undefined) ||
    (!!texts && !(field?.dates && readDateMath(value, now)));
  const parts = leaves
    .filter((_, index) => !isPlain(values[index]))
    .map((leaf) => compileLeaf(leaf, context).where);
  if (numbers.length > 0) parts.push(isAnyOf(field!.numbers!, numbers, dialect));
  if (texts) {
    const firstWords = values.map((value) => wordsOf(value)[0]);
    const narrowing =
      texts[0].indexed && firstWords.every(Boolean) ? dialect.mayHaveWords(firstWords, 'any') : TRUE;
    parts.push(and([narrowing, hasAnyOf(values, texts, dialect)]));
  }
  return { where: or(parts), words: [] };
}

function compileAlternatives(operands: Query[], context: Compiling): Condition {
  const lists = new Map<string | undefined, Leaf[]>();
  const parts: Condition[] = [];
  for (const operand of operands) {
    if (operand.kind !== 'leaf' || exactText(operand) === undefined)
      parts.push(compileQuery(operand, context));
    else lists.set(operand.field?.text, [...(lists.get(operand.field?.text) ?? []), operand]);
  }
  for (const leaves of lists.values()) {
    parts.push(leaves.length > 1 ? compileList(leaves, context) : compileLeaf(leaves[0], context));
  }
  const ids = parts.every(({ ids }) => ids) ? parts.flatMap(({ ids }) => ids!) : undefined;
  return { where: or(parts.map(({ where }) => where)), words: [], ids };
}

export function compileQuery(query: Query, context: Compiling): Condition {
  if (query.kind === 'leaf') return compileLeaf(query, context);
  if (query.kind === 'not') return { where: not(compileQuery(query.operand, context).where), words: [] };
  if (query.kind === 'or') return compileAlternatives(query.operands, context);

  const parts = query.operands.flatMap((operand) =>
    operand.kind === 'not' ? [] : compileQuery(operand, context),
  );
  const excluded = query.operands.flatMap((operand) => (operand.kind === 'not' ? operand.operand : []));
  const allowed = excluded.length > 0 ? not(compileAlternatives(excluded, context).where) : TRUE;
  return {
    where: and([...parts.map(({ where }) => where), allowed]),
    words: parts.flatMap(({ words }) => words),
    ids: parts.find(({ ids }) => ids)?.ids,
  };
}
