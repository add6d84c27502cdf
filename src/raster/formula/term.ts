import type { DataType } from '../dataType.js';
import type { FunctionName } from './functions.js';

/** Arithmetic on one pixel. A masked value is NaN, and so is whatever is computed from it. */
export type Term =
  | { kind: 'band'; index: number }
  | { kind: 'number'; value: number }
  | { kind: 'call'; name: FunctionName; operands: Term[] }
  | { kind: 'linear'; gain: number; offset: number; operands: [Term] }
  /** As it would be after being stored in `type`. */
  | { kind: 'cast'; type: DataType; operands: [Term] };

export function band(index: number): Term {
  return { kind: 'band', index };
}

export function call(name: FunctionName, ...operands: (Term | number)[]): Term {
  return {
    kind: 'call',
    name,
    operands: operands.map((value) => (typeof value === 'number' ? { kind: 'number', value } : value)),
  };
}

export function linear(term: Term, gain: number, offset: number): Term {
  return { kind: 'linear', gain, offset, operands: [term] };
}

/** Each distinct term once, operands first. */
export function stepsOf(terms: Term[]): Term[] {
  const steps = new Set<Term>();
  function visit(term: Term): void {
    if (steps.has(term)) return;
    if ('operands' in term) term.operands.forEach(visit);
    steps.add(term);
  }
  terms.forEach(visit);
  return [...steps];
}

/** Puts `bands` in place of the bands that `terms` name. What was shared stays shared. */
export function substitute(terms: Term[], bands: Term[]): Term[] {
  const replaced = new Map<Term, Term>();
  for (const term of stepsOf(terms)) {
    if (term.kind === 'band') replaced.set(term, bands[term.index]);
    else
      replaced.set(
        term,
        'operands' in term
          ? ({ ...term, operands: term.operands.map((operand) => replaced.get(operand)!) } as Term)
          : term,
      );
  }
  return terms.map((term) => replaced.get(term)!);
}
