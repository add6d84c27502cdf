import { badInput } from '../base/errors.js';
import { excerpt } from '../base/json.js';
import { readInstant } from './dates.js';
import type { Attributes } from './item.js';

/** How an attribute's value is indexed. A `numeral` is text that reads as a number, which only `x_dbl` finds. */
export const KINDS = { text: 't', number: 'n', date: 'd', numeral: 'm' } as const;

export type Kind = (typeof KINDS)[keyof typeof KINDS];

/** What stands for `attributes.` and `ingest_attributes.` in a stored name. */
export const SCOPES = { attributes: 'a', ingest_attributes: 'i' } as const;

export const NUMERAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

const MAX_DEPTH = 32;

/** The type that the end of a name declares. */
export function suffixKind(name: string): Kind | undefined {
  // Asked of every value of a file, and `endsWith` is slow to say no.
  if (name.charAt(name.length - 4) !== '_' && name.charAt(name.length - 5) !== '_') return undefined;
  if (name.endsWith('_int') || name.endsWith('_dbl')) return KINDS.number;
  return name.endsWith('_date') ? KINDS.date : undefined;
}

export function readNumber(text: string): number | undefined {
  return NUMERAL.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

function checked(name: string, value: unknown, depth: number): unknown {
  if (value == null) return value;
  if (value instanceof Date) return value.toISOString();
  if (typeof value === 'object') {
    if (depth > MAX_DEPTH) throw badInput(`The attribute "${name}" nests more than ${MAX_DEPTH} deep.`);
    if (Array.isArray(value)) return value.map((member) => checked(name, member, depth + 1));
    return checkAttributes(value as Attributes, depth + 1);
  }
  if (typeof value === 'number' && !Number.isFinite(value)) return null;
  const kind = suffixKind(name);
  if (kind === undefined || value === '') return value;
  if (kind === KINDS.date && readInstant(value) !== undefined) return value;
  const number = typeof value === 'string' ? readNumber(value.trim()) : value;
  if (kind === KINDS.number && typeof number === 'number') return number;
  const type = kind === KINDS.date ? 'a date such as 2017-01-13' : 'a number';
  throw badInput(
    `The attribute "${name}" must be ${type}, as the end of its name says, not ${excerpt(value)}. Correct it or rename it.`,
  );
}

/** Holds each value to the type that its name declares. The attributes are copied only where one changes. */
export function checkAttributes(attributes: Attributes, depth = 0): Attributes {
  let result = attributes;
  for (const name of Object.keys(attributes)) {
    const value = checked(name, attributes[name], depth);
    if (value === attributes[name]) continue;
    if (result === attributes) result = { ...attributes };
    result[name] = value;
  }
  return result;
}

export type Scalar = string | number | boolean;

function flatten(name: string, value: unknown, into: Map<string, Scalar[]>): void {
  if (value == null) return;
  if (Array.isArray(value)) for (const member of value) flatten(name, member, into);
  else if (typeof value === 'object') {
    for (const [key, member] of Object.entries(value)) flatten(`${name}.${key}`, member, into);
  } else if (into.has(name)) into.get(name)!.push(value as Scalar);
  else into.set(name, [value as Scalar]);
}

/** The values under each name. Nested objects get dotted names, and a list's members share one. */
export function flattenAttributes(attributes: Attributes): Map<string, Scalar[]> {
  const flat = new Map<string, Scalar[]>();
  for (const name in attributes) flatten(name, attributes[name], flat);
  return flat;
}
