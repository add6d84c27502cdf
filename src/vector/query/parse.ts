/*
 *   clauses := any+                          side by side: ORed, but + requires and - or NOT excludes
 *   any     := all (("OR" | "||") all)*
 *   all     := unary (("AND" | "&&") unary)*
 *   unary   := ("NOT" | "!" | "-" | "+") unary | [field ":"] ("(" clauses ")" | match) ["^" number]
 */
import { checkLimit } from '../../base/limit.js';
import type { VectorLimits } from '../limits.js';
import { Scanner } from '../scanner.js';
import { parseMatch, withoutEscapes } from './parseMatch.js';
import type { Located, Query } from './tree.js';

const OR = /OR(?![^\s("])|\|\|/y;
const AND = /AND(?![^\s("])|&&/y;
const NOT = /NOT(?![^\s("])|[!-]/y;
const FIELD = /((?:[\p{L}_*]|\\.)(?:[^\s:()[\]{}"~^\\&|]|\\.)*)\s*:/suy;

interface Clause {
  query: Query;
  role: 'optional' | 'required' | 'excluded';
}

function combine(kind: 'and' | 'or', clauses: { query: Query }[]): Query {
  return clauses.length === 1 ? clauses[0].query : { kind, operands: clauses.map(({ query }) => query) };
}

export function parseQuery(text: string, limits: VectorLimits): Query {
  checkLimit(limits, 'queryLength', text.length, 'characters in the query');
  const scanner: Scanner = new Scanner(text, 'the query');
  let terms = 0;

  function clauses(field: Located | undefined, depth: number): Query {
    const found: Clause[] = [];
    do found.push(any(field, depth));
    while (!scanner.done && !scanner.peek(/\)/y));
    const optional = found.filter(({ role }) => role === 'optional');
    const binding = found.filter(({ role }) => role !== 'optional');
    // Beside a required term, optional ones would only affect a score.
    const ignored = optional.length === 0 || binding.some(({ role }) => role === 'required');
    return combine('and', ignored ? binding : [{ query: combine('or', optional) }, ...binding]);
  }

  function any(field: Located | undefined, depth: number): Clause {
    const found = [all(field, depth)];
    while (scanner.token(OR)) found.push(all(field, depth));
    if (found.length === 1) return found[0];
    const required = found.filter(({ role }) => role === 'required');
    if (required.length > 0) return { query: combine('and', required), role: 'required' };
    return { query: combine('or', found), role: 'optional' };
  }

  function all(field: Located | undefined, depth: number): Clause {
    const found = [unary(field, depth)];
    while (scanner.token(AND)) found.push(unary(field, depth));
    return found.length === 1 ? found[0] : { query: combine('and', found), role: 'optional' };
  }

  function unary(field: Located | undefined, depth: number): Clause {
    checkLimit(limits, 'queryNesting', depth, 'levels of nesting in the query');
    if (scanner.token(NOT)) {
      return { query: { kind: 'not', operand: unary(field, depth + 1).query }, role: 'excluded' };
    }
    if (scanner.token(/\+/y)) return { query: unary(field, depth + 1).query, role: 'required' };
    const offset = scanner.position;
    const name = scanner.token(FIELD)?.[1];
    const query = primary(name ? { text: withoutEscapes(name), offset } : field, depth);
    if (scanner.take(/\^/y) && !scanner.take(/\d+(\.\d+)?/y)) scanner.expected('a number after "^"');
    return { query, role: 'optional' };
  }

  function primary(field: Located | undefined, depth: number): Query {
    const offset = scanner.position;
    if (scanner.token(/\(/y)) {
      const query = clauses(field, depth + 1);
      if (!scanner.take(/\)/y)) scanner.expected(`")" to close the "(" at position ${offset + 1}`);
      return query;
    }
    checkLimit(limits, 'queryTerms', ++terms, 'terms in the query');
    if (scanner.peek(AND) || scanner.peek(OR)) scanner.expected('a term');
    const match = parseMatch(scanner);
    if (field?.text !== '_exists_' && field?.text !== '_missing_') {
      return { kind: 'leaf', field: field?.text === '*' ? undefined : field, match, offset };
    }
    if (match.kind !== 'term' && match.kind !== 'phrase') scanner.fail("expected a field's name.", offset);
    const exists: Query = {
      kind: 'leaf',
      field: { text: match.text, offset },
      match: { kind: 'exists' },
      offset,
    };
    return field.text === '_exists_' ? exists : { kind: 'not', operand: exists };
  }

  const query = clauses(undefined, 0);
  return scanner.done ? query : scanner.expected('a term or the end, since no "(" is open');
}
