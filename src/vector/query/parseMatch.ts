/*
 *   match := term ["~" [edits]] | '"' phrase '"' ["~" slop] | "/" regex "/"
 *          | ("[" | "{") bound "TO" bound ("]" | "}") | (">" | ">=" | "<" | "<=") bound
 */
import type { Scanner } from '../scanner.js';
import type { Bound, Match } from './tree.js';

/** Colons and slashes may stand inside a term, and `||` before date math, so that dates need no escapes. */
const TERM = /(?![:+!]|-[^\d.])(?:\\.|\|\|(?=[-+/]\d*[yMwdhHms]\b)|(?!&&|\|\|)[^\s()[\]{}"~^\\])+/sy;
const BOUND = /(?:\\.|[^\s()[\]{}"^\\])+/sy;

/** As in Lucene. */
const MAX_EDITS = 2;

export function withoutEscapes(text: string): string {
  return text.replace(/\\(.)/gs, '$1');
}

/** The text between two of `mark`, if one comes next. */
function enclosed(scanner: Scanner, mark: '"' | '/'): string | undefined {
  const start = scanner.position;
  if (scanner.text[start] !== mark) return undefined;
  const inside = scanner.take(new RegExp(`.((?:\\\\.|[^\\\\${mark}])*)${mark}`, 'sy'));
  return (
    inside?.[1] ?? scanner.fail(`expected a closing ${mark} for this one. Write \\${mark} for the character.`)
  );
}

function bound(scanner: Scanner, inclusive: boolean): Bound | undefined {
  const offset = scanner.position;
  const quoted = enclosed(scanner, '"');
  const text = quoted ?? (scanner.peek(/TO\s/y) ? null : scanner.take(BOUND))?.[0];
  if (text === undefined) scanner.expected('a value or *');
  return text === '*' && quoted === undefined ? undefined : { text: withoutEscapes(text), offset, inclusive };
}

function range(scanner: Scanner): Match | undefined {
  const comparison = scanner.token(/([<>])(=?)/y);
  if (comparison) {
    const limit = bound(scanner, comparison[2] === '=');
    return comparison[1] === '>' ? { kind: 'range', from: limit } : { kind: 'range', to: limit };
  }
  const opening = scanner.token(/[[{]/y);
  if (!opening) return undefined;
  const from = bound(scanner, opening[0] === '[');
  if (!scanner.token(/TO(?!\w)/y)) scanner.expected('"TO"');
  const to = bound(scanner, true);
  const closing = scanner.take(/\s*([\]}])/y) ?? scanner.expected('"]" or "}"');
  return { kind: 'range', from, to: to && { ...to, inclusive: closing[1] === ']' } };
}

export function parseMatch(scanner: Scanner): Match {
  const between = range(scanner);
  if (between) return between.kind === 'range' && !between.from && !between.to ? { kind: 'exists' } : between;
  const regex = enclosed(scanner, '/');
  if (regex !== undefined) return { kind: 'regex', text: regex };
  const phrase = enclosed(scanner, '"');
  if (phrase !== undefined) {
    return { kind: 'phrase', text: withoutEscapes(phrase), slop: Number(scanner.take(/~(\d*)/y)?.[1] ?? 0) };
  }

  const [term] = scanner.take(TERM) ?? scanner.expected('a term, a "phrase", a range or "("');
  if (term === '*') return { kind: 'exists' };
  if (/[*?]/.test(term.replace(/\\./gs, ''))) return { kind: 'wildcard', text: term };
  const offset = scanner.position;
  const fuzzy = scanner.take(/~([\d.]*)/y);
  if (!fuzzy) return { kind: 'term', text: withoutEscapes(term) };
  const edits = Number(fuzzy[1] || MAX_EDITS);
  if (!Number.isInteger(edits) || edits > MAX_EDITS)
    scanner.fail('expected 0, 1 or 2 edits after "~".', offset);
  return { kind: 'fuzzy', text: withoutEscapes(term), edits };
}
