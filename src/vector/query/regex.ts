import { SEPARATORS } from '../../store/items/cells.js';
import { Scanner } from '../scanner.js';
import { ANY, literal } from './patterns.js';

/** PostgreSQL's limit on a repeat count. */
const MAX_REPEAT = 255;
/** Characters that a pattern comes to with its repeats written out. */
const MAX_SIZE = 1000;
const MAX_DEPTH = 32;

const CLASSES: Record<string, string> = { d: '0-9', w: '0-9A-Za-z_', s: ' ' };

interface Piece {
  pattern: string;
  size: number;
}

/**
 * Rewrites the regular expression that starts at `offset` in `query` for one value or word of a cell. Only
 * constructs that run in linear time get through, and each means the same to both databases.
 */
export function regexPattern(query: string, offset: number, length: number): string {
  const scanner: Scanner = new Scanner(query.slice(0, offset + length), 'the query');
  scanner.position = offset;

  function character(): string {
    if (scanner.peek(/\\[0-9A-Za-z]/y)) scanner.expected('\\d, \\w, \\s or an escaped symbol');
    return (scanner.take(/\\?(.)/suy) ?? scanner.expected('"]"'))[1];
  }

  function characterClass(): string {
    let members = scanner.take(/\^/y) ? `^${SEPARATORS}` : '';
    do {
      const start = scanner.position;
      const named = scanner.take(/\\([dws])/y);
      const first = named ? '' : character();
      const last = !named && scanner.take(/-(?!\])/y) ? character() : first;
      if (!named && (first < ' ' || last.codePointAt(0)! < first.codePointAt(0)!)) {
        scanner.fail('expected a range of printable characters, from low to high.', start);
      }
      members += named ? CLASSES[named[1]] : `${literal(first)}-${literal(last)}`;
    } while (!scanner.take(/\]/y));
    return `[${members}]`;
  }

  function atom(depth: number): Piece {
    if (depth < MAX_DEPTH && scanner.take(/\((\?:)?/y)) {
      const inner = alternatives(depth + 1);
      return scanner.take(/\)/y) ? inner : scanner.expected('")"');
    }
    if (scanner.peek(/[(*+?{]/y)) scanner.expected('a character, a class or a group');
    if (scanner.take(/\./y)) return { pattern: ANY, size: 1 };
    if (scanner.take(/\[/y)) return { pattern: characterClass(), size: 1 };
    const named = scanner.take(/\\([dws])/iy)?.[1];
    if (!named) return { pattern: literal(character()), size: 1 };
    return { pattern: `[${CLASSES[named] ?? `^${SEPARATORS}${CLASSES[named.toLowerCase()]}`}]`, size: 1 };
  }

  function repeated(depth: number): Piece {
    const { pattern, size } = atom(depth);
    const start = scanner.position;
    const repeat = scanner.take(/([*+?]|\{(\d+)(?:,(\d*))?\})\??/y);
    if (!repeat) return { pattern, size };
    const [least, most] = [Number(repeat[2] ?? 1), Number(repeat[3] || (repeat[2] ?? 1))];
    if (least > most || most > MAX_REPEAT)
      scanner.fail(`expected counts that rise, up to ${MAX_REPEAT}.`, start);
    return {
      pattern: `(?:${pattern})${repeat[1].replace(/\d+/g, (count) => `${+count}`)}`,
      size: size * (most || 1),
    };
  }

  function alternatives(depth: number): Piece {
    const whole = { pattern: '', size: 0 };
    // The match is always of a whole value or word, so anchors say nothing more.
    while (!scanner.done && !scanner.peek(/\)/y) && !scanner.take(/\$$/y)) {
      const piece = scanner.take(/\|/y) ? { pattern: '|', size: 0 } : repeated(depth);
      whole.pattern += piece.pattern;
      whole.size += piece.size;
    }
    return { pattern: `(?:${whole.pattern})`, size: whole.size };
  }

  scanner.take(/\^/y);
  const { pattern, size } = alternatives(0);
  if (!scanner.done) scanner.expected('no ")" without its "("');
  if (size > MAX_SIZE) scanner.fail(`the regular expression repeats to over ${MAX_SIZE} characters.`, offset);
  return pattern;
}
