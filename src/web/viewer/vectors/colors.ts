import type { ExpressionSpecification } from 'maplibre-gl';

export const PLAIN = '#f2c14e';
export const OTHER = '#9aa8b4';
export const RAMP = ['#3b4cc0', '#4fd1b5', '#f9e45b'];

const [GREEN, RED] = ['#2ee67b', '#ff5a5f'];
export const PALETTE = [
  '#4fd1b5',
  '#f2c14e',
  '#ff7a90',
  '#6cb2ff',
  '#c69bff',
  '#ff9f4a',
  '#b5e061',
  '#f5f0e6',
];

const NEGATION = /^(no|not|non|none|other|false|0)([\s_-]|$)/i;

/** A colour for each value. Two that say yes and no, as a classifier's labels do, get green and red. */
export function classColors(values: string[]): [value: string, color: string][] {
  const yesOrNo = values.length === 2 && values.filter((value) => NEGATION.test(value)).length === 1;
  return values.map((value, index) => [
    value,
    yesOrNo ? (NEGATION.test(value) ? RED : GREEN) : PALETTE[index],
  ]);
}

export function byClass(property: string, colors: [string, string][]): ExpressionSpecification | string {
  if (colors.length === 0) return OTHER;
  return [
    'match',
    ['to-string', ['get', property]],
    ...colors.flat(),
    OTHER,
  ] as unknown as ExpressionSpecification;
}

export function byAmount(property: string, min: number, max: number): ExpressionSpecification | string {
  if (!(max > min)) return RAMP[1];
  const stops = RAMP.flatMap((color, index) => [min + ((max - min) * index) / (RAMP.length - 1), color]);
  const ramp = ['interpolate', ['linear'], ['to-number', ['get', property]], ...stops];
  return ['case', ['has', property], ramp, OTHER] as unknown as ExpressionSpecification;
}
