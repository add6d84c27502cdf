import { z } from 'zod';
import { badInput } from '../../base/errors.js';
import { excerpt } from '../../base/json.js';
import { didYouMean } from '../../base/suggest.js';
import type { Operator } from './operator.js';

export interface Parameter {
  name: string;
  required: boolean;
  default?: unknown;
}

export const bandRef = z.union([z.int(), z.string()]);

/** A parameter of RDA's that has no meaning here, such as the bucket that an image was kept in. */
export const ignored = z.unknown().optional();

/** RDA writes a parameter that is not given in any of these ways. */
function isAbsent(value: unknown): boolean {
  return value === undefined || value === null || value === '' || value === 'null';
}

/** RDA writes every value as a string, and words in any letter case. */
function* readings(value: unknown): Generator<unknown> {
  yield value;
  if (typeof value !== 'string') return;
  yield value.toUpperCase();
  try {
    yield JSON.parse(/^(true|false)$/i.test(value) ? value.toLowerCase() : value);
  } catch {
    // It is not JSON, so the readings above are all that it has.
  }
}

function parseOne(operator: string, name: string, schema: z.core.$ZodType, value: unknown): unknown {
  let problem = '';
  for (const reading of readings(isAbsent(value) ? undefined : value)) {
    const result = z.safeParse(schema, reading);
    if (result.success) return result.data;
    problem = result.error.issues[0].message;
  }
  if (isAbsent(value)) throw badInput(`${operator} needs the parameter "${name}".`);
  throw badInput(`"${name}" of ${operator} cannot be ${excerpt(value)}. ${problem}.`);
}

/** Checked, with defaults filled in, so that two ways to write one node have one id. */
export function parseParameters(
  { name: operator, parameters }: Operator,
  given: Record<string, unknown>,
): Record<string, unknown> {
  const names = Object.keys(parameters);
  const unknown = Object.keys(given).find((name) => !names.includes(name) && !isAbsent(given[name]));
  if (unknown !== undefined) {
    const known = names.length > 0 ? `It takes ${names.join(', ')}.` : 'It takes none.';
    throw badInput(`${operator} has no parameter ${excerpt(unknown)}.${didYouMean(unknown, names)} ${known}`);
  }
  const entries = names
    .filter((name) => parameters[name] !== ignored)
    .map((name) => [name, parseOne(operator, name, parameters[name], given[name])]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Record<string, unknown>;
}

export function parametersOf({ parameters }: Operator): Parameter[] {
  return Object.entries(parameters)
    .filter(([, schema]) => schema !== ignored)
    .map(([name, schema]) => {
      const absent = z.safeParse(schema, undefined);
      return { name, required: !absent.success, default: absent.data };
    });
}
