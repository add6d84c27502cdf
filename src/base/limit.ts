import { SwathError } from './errors.js';

/** A limit that `--limit name=value` can change. */
export interface Limit {
  default: number;
  description: string;
}

export type LimitValues<Table> = Record<keyof Table, number>;

export function defaultLimits<Table extends Record<string, Limit>>(table: Table): LimitValues<Table> {
  const entries = Object.entries(table).map(([name, limit]) => [name, limit.default]);
  return Object.fromEntries(entries) as LimitValues<Table>;
}

/** Throws LIMIT_EXCEEDED, naming the setting, when `actual` is past it. `subject` is a plural noun phrase. */
export function checkLimit<Name extends string>(
  limits: Record<NoInfer<Name>, number>,
  name: Name,
  actual: number,
  subject: string,
  remedy = '',
): void {
  if (actual <= limits[name]) return;
  const [found, allowed] = [actual, limits[name]].map((count) => Math.ceil(count).toLocaleString('en-US'));
  const message = `Too many ${subject}: ${found}, where the limit "${name}" is ${allowed}. ${remedy}`;
  throw new SwathError('LIMIT_EXCEEDED', message.trim(), { limit: name });
}
