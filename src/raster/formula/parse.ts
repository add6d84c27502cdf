import { badInput, SwathError } from '../../base/errors.js';
import { excerpt } from '../../base/json.js';
import { didYouMean } from '../../base/suggest.js';
import { NAMED, type FunctionName } from './functions.js';
import { band, call, linear, type Term } from './term.js';

const LONGEST = 2000;
const DEEPEST = 100;
const TOKEN = /\s*((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[a-z_]\w*(?:\.\w+)?|\*\*|[<>=!]=|&&|\|\||\S|$)/iy;
const CONSTANTS = new Map([
  ['pi', Math.PI],
  ['nan', NaN],
]);
const SPELLINGS = new Map([
  ['&&', '&'],
  ['and', '&'],
  ['||', '|'],
  ['or', '|'],
  ['**', '^'],
  ['not', '!'],
  ['~', '!'],
]);

/** From the loosest to the tightest. A sign in front binds between the last two. */
const PRECEDENCE = [['|'], ['&'], ['<', '<=', '>', '>=', '==', '!='], ['+', '-'], ['*', '/', '%'], ['^']];
const COMPARISON = 2;
const POWER = 5;

/** Parses by precedence climbing. `findBand` gives a name's index, or throws. */
export function parseFormula(text: string, findBand: (name: string) => number): Term {
  if (text.length > LONGEST)
    throw new SwathError(
      'LIMIT_EXCEEDED',
      `A formula may have at most ${LONGEST} characters, and this has ${text.length}.`,
    );
  let [token, start, end, depth] = ['', 0, 0, 0];

  function advance(): string {
    const taken = token;
    TOKEN.lastIndex = end;
    const [, next] = TOKEN.exec(text)!;
    [token, start, end] = [SPELLINGS.get(next) ?? next, TOKEN.lastIndex - next.length, TOKEN.lastIndex];
    return taken;
  }

  function mistake(problem: string, at = start): SwathError {
    return badInput(`In the formula ${excerpt(text)}, at position ${at + 1}: ${problem}`, {
      position: at + 1,
    });
  }

  function expected(what: string): SwathError {
    return mistake(
      `expected ${what}, and found ${token === '' ? 'the end' : `"${text.slice(start, end)}"`}.`,
    );
  }

  function close(): void {
    if (token !== ')') throw expected('")"');
    advance();
  }

  function parseCall(name: string, at: number): Term {
    if (!Object.hasOwn(NAMED, name)) {
      throw mistake(
        `there is no function "${name}".${didYouMean(name, Object.keys(NAMED))} There are ${Object.keys(NAMED).join(', ')}.`,
        at,
      );
    }
    const operands: Term[] = [];
    do {
      advance();
      operands.push(parseLevel(0));
    } while (token === ',');
    close();
    if ((name === 'min' || name === 'max') && operands.length > 2)
      return operands.reduce((a, b) => call(name, a, b));
    const { arity } = NAMED[name as keyof typeof NAMED];
    if (operands.length !== arity)
      throw mistake(
        `${name} takes ${arity} argument${arity > 1 ? 's' : ''}, and has ${operands.length}.`,
        at,
      );
    return call(name as FunctionName, ...operands);
  }

  function parseOperand(): Term {
    const at = start;
    if (!/^([-+!(\w]$|\.?\w)/.test(token)) throw expected('a number, a band, a function or "("');
    const taken = advance();
    if (taken === '-' || taken === '+') return linear(parseLevel(POWER), taken === '-' ? -1 : 1, 0);
    if (taken === '!') return call('==', parseLevel(COMPARISON), 0);
    if (taken === '(') {
      const inner = parseLevel(0);
      close();
      return inner;
    }
    if (/^[\d.]/.test(taken)) return { kind: 'number', value: Number(taken) };
    if (token === '(') return parseCall(taken, at);
    if (CONSTANTS.has(taken)) return { kind: 'number', value: CONSTANTS.get(taken)! };
    try {
      return band(findBand(taken));
    } catch (error) {
      throw error instanceof SwathError ? mistake(error.message, at) : error;
    }
  }

  function parseLevel(least: number): Term {
    if (++depth > DEEPEST)
      throw new SwathError('LIMIT_EXCEEDED', `A formula may nest at most ${DEEPEST} deep.`);
    let left = parseOperand();
    for (let previous = -1; ;) {
      const level = PRECEDENCE.findIndex((signs) => signs.includes(token));
      if (level < least) break;
      if (level === COMPARISON && previous === COMPARISON)
        throw mistake('comparisons do not chain. Join them with "and".');
      const sign = advance();
      left =
        level === POWER
          ? call('pow', left, parseLevel(POWER))
          : call(sign as FunctionName, left, parseLevel(level + 1));
      previous = level;
    }
    depth--;
    return left;
  }

  advance();
  const term = parseLevel(0);
  if (token !== '') throw expected('an operator');
  return term;
}
