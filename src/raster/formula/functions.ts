/** Fills `out` from operands of the same length. */
type Kernel = (out: Float64Array, a: Float64Array, b: Float64Array, c: Float64Array) => void;

export interface FormulaFunction {
  arity: number;
  run: Kernel;
}

function each(arity: number, compute: (a: number, b: number, c: number) => number): FormulaFunction {
  return {
    arity,
    run(out, a, b = a, c = a) {
      for (let i = 0; i < out.length; i++) out[i] = compute(a[i], b[i], c[i]);
    },
  };
}

/** 1 or 0, or masked where an operand is. */
function test(holds: (a: number, b: number) => boolean): FormulaFunction {
  return each(2, (a, b) => (Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds(a, b))));
}

const SIGNS = {
  '%': each(2, (a, b) => a - b * Math.floor(a / b)),
  '<': test((a, b) => a < b),
  '<=': test((a, b) => a <= b),
  '>': test((a, b) => a > b),
  '>=': test((a, b) => a >= b),
  '==': test((a, b) => a === b),
  '!=': test((a, b) => a !== b),
  '&': test((a, b) => a !== 0 && b !== 0),
  '|': test((a, b) => a !== 0 || b !== 0),
} satisfies Record<string, FormulaFunction>;

/** Those that a formula calls by name. */
export const NAMED = {
  abs: each(1, Math.abs),
  sqrt: each(1, Math.sqrt),
  exp: each(1, Math.exp),
  log: each(1, Math.log),
  log2: each(1, Math.log2),
  log10: each(1, Math.log10),
  sin: each(1, Math.sin),
  cos: each(1, Math.cos),
  tan: each(1, Math.tan),
  asin: each(1, Math.asin),
  acos: each(1, Math.acos),
  atan: each(1, Math.atan),
  atan2: each(2, Math.atan2),
  floor: each(1, Math.floor),
  ceil: each(1, Math.ceil),
  round: each(1, (a) => Math.sign(a) * Math.round(Math.abs(a))),
  min: each(2, (a, b) => Math.min(a, b)),
  max: each(2, (a, b) => Math.max(a, b)),
  pow: each(2, (a, b) => (Number.isNaN(a) ? a : a ** b)),
  clip: each(3, (a, low, high) => Math.min(Math.max(a, low), high)),
  where: each(3, (condition, a, b) => (Number.isNaN(condition) ? NaN : condition !== 0 ? a : b)),
};

export const FUNCTIONS = { ...SIGNS, ...NAMED };

/** These run in WebAssembly, which knows them by their place here. */
export const ARITHMETIC = ['+', '-', '*', '/'] as const;

export type FunctionName = keyof typeof FUNCTIONS | (typeof ARITHMETIC)[number];
