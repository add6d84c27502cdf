import type { Dialect } from '../../store/dialect.js';
import { escape, foldCase, VALUE, WORD, wordsOf } from '../../store/items/cells.js';
import { and, FALSE, integer, join, or, sql, TRUE, type Sql } from '../../store/sql.js';
import { textList, type Texts } from '../fields/field.js';
import { mistake } from '../scanner.js';
import { fuzzyPattern, literal, wildcardPattern } from './patterns.js';
import { regexPattern } from './regex.js';
import type { Bound, Leaf } from './tree.js';

/** Characters; the pattern of a longer one is slow to compile. */
const MAX_FUZZY_LENGTH = 40;
/** Of a phrase with slop. */
const [MAX_SLOP, MAX_SLOPPY_WORDS] = [1000, 32];

/** Lucene's rule: each word's position, less its place in the phrase, lies in one window as wide as the slop. */
function sloppyPhrase(cell: Sql, words: string[], slop: number, dialect: Dialect): Sql {
  // A word that the phrase repeats must be found once for each of its places, over every run of those places.
  const needs = words.flatMap((word, first) =>
    [...words.keys()]
      .filter((place) => place >= first && words[place] === word)
      .map((last, repeats) => ({ word, first, last, count: repeats + 1 })),
  );
  const inValue = (value: Sql): Sql => {
    const list = sql`(string_to_array(${value}, chr(2)))`;
    const fits = (start: Sql): Sql[] =>
      needs.map(({ word, first, last, count }) => {
        const [from, to] = [first, last + slop].map((place) => sql`${start} + ${integer(place)}`);
        return sql`${dialect.occurrences(sql`${list}[greatest(1, ${from}) : ${to}]`, word)} >= ${integer(count)}`;
      });
    const starts = dialect.series(integer(1 - slop), sql`array_length(${list}, 1)`);
    return dialect.some(starts, (start) => and(fits(start)), 'start');
  };
  const hasAll = and(words.map((word) => dialect.contains(cell, WORD + word + WORD)));
  return sql`CASE WHEN ${hasAll} THEN ${dialect.some(sql`string_to_array(${cell}, chr(2) || chr(2))`, inValue)} END`;
}

function textRange(texts: Texts, from: Bound | undefined, to: Bound | undefined, dialect: Dialect): Sql {
  const within = (value: Sql): Sql => {
    const [low, high] = [from, to].map(
      (end) => end && escape(texts.analyzed ? foldCase(end.text) : end.text),
    );
    return and([
      sql`${value} <> ''`,
      !low ? TRUE : from!.inclusive ? sql`${value} >= ${low}` : sql`${value} > ${low}`,
      !high ? TRUE : to!.inclusive ? sql`${value} <= ${high}` : sql`${value} < ${high}`,
    ]);
  };
  return texts.column ? within(texts.column) : dialect.some(textList(texts), within);
}

function joined(all: Texts[]): Sql {
  return all.length === 1 ? all[0].cell : sql`concat(${join(all.map(({ cell }) => cell))})`;
}

/** Whether any of the cells has any of the terms or phrases. */
export function hasAnyOf(values: string[], all: Texts[], dialect: Dialect): Sql {
  const { analyzed } = all[0];
  const edge = analyzed ? WORD : VALUE;
  const patterns = values
    .map((value) => (analyzed ? wordsOf(value).join(WORD) : literal(value) || escape('')))
    .filter(Boolean);
  return patterns.length > 0
    ? dialect.matches(joined(all), `${edge}(?:${patterns.join('|')})${edge}`)
    : FALSE;
}

/** The condition that a leaf of `query` puts on text, which holds if it does for any of `all`. */
export function textMatch({ match, offset }: Leaf, all: Texts[], query: string, dialect: Dialect): Sql {
  const { analyzed } = all[0];
  const edge = analyzed ? WORD : VALUE;
  const each = (test: (texts: Texts) => Sql): Sql => or(all.map(test));
  // A pattern is compiled once for each mention, so it gets all the cells as one. Between two values of a cell lies
  // an empty word, which a pattern such as /x*/ must not take for a match.
  const matches = (pattern: string, mayBeEmpty: boolean): Sql => {
    const cells = joined(all);
    const parted = sql`replace(${cells}, ${WORD + WORD}, ${WORD + VALUE + WORD})`;
    return dialect.matches(analyzed && mayBeEmpty ? parted : cells, `${edge}(?:${pattern})${edge}`);
  };

  switch (match.kind) {
    case 'exists':
      return each(({ cell }) => sql`${cell} IS NOT NULL`);
    case 'term':
    case 'phrase': {
      const parts = analyzed ? wordsOf(match.text) : [escape(match.text)];
      if (parts.length === 0) return FALSE;
      if (match.kind === 'phrase' && match.slop > 0 && parts.length > 1) {
        if (match.slop <= MAX_SLOP && parts.length <= MAX_SLOPPY_WORDS)
          return sloppyPhrase(joined(all), parts, match.slop, dialect);
        throw mistake(
          'the query',
          offset,
          `"~" takes a slop of up to ${MAX_SLOP}, after up to ${MAX_SLOPPY_WORDS} words.`,
        );
      }
      return each(({ cell, column }) =>
        column ? sql`${column} = ${parts[0]}` : dialect.contains(cell, edge + parts.join(edge) + edge),
      );
    }
    case 'wildcard':
      return matches(wildcardPattern(match.text, analyzed), !/[\p{L}\p{N}?]/u.test(match.text));
    case 'fuzzy': {
      const parts = (analyzed ? wordsOf(match.text) : [match.text]).map((part) => [...part]);
      if (parts.flat().length > MAX_FUZZY_LENGTH) {
        throw mistake(
          'the query',
          offset,
          `a fuzzy term may have ${MAX_FUZZY_LENGTH} characters. Shorten it.`,
        );
      }
      if (parts.length === 0) return FALSE;
      const pattern = parts.map((part) => fuzzyPattern(part, match.edits)).join(edge);
      return matches(
        pattern,
        parts.some((part) => part.length <= match.edits),
      );
    }
    case 'regex':
      return matches(regexPattern(query, offset + 1, match.text.length), true);
    case 'range':
      return each((texts) => textRange(texts, match.from, match.to, dialect));
  }
}
