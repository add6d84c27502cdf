export type SqlValue = string | number | bigint | boolean | null | Uint8Array;

/** SQL text with its parameters kept apart: `text[0]`, `values[0]`, `text[1]`, and so on. */
export class Sql {
  constructor(
    readonly text: readonly string[],
    readonly values: readonly SqlValue[],
  ) {}

  /** The statement with `$1`, `$2`... where its values go. */
  get statement(): string {
    return this.text.reduce((all, piece, index) => `${all}$${index}${piece}`);
  }
}

/** An interpolated value becomes a parameter; an interpolated `Sql` is spliced in. */
export function sql(pieces: readonly string[], ...parts: (SqlValue | Sql)[]): Sql {
  const text = [pieces[0]];
  const values: SqlValue[] = [];
  parts.forEach((part, index) => {
    const inner = part instanceof Sql ? part : new Sql(['', ''], [part]);
    text[text.length - 1] += inner.text[0];
    inner.values.forEach((value, position) => {
      values.push(value);
      text.push(inner.text[position + 1]);
    });
    text[text.length - 1] += pieces[index + 1];
  });
  return new Sql(text, values);
}

/** Text of Swath's own, never a user's. */
export function raw(text: string): Sql {
  return new Sql([text], []);
}

export function join(parts: readonly (SqlValue | Sql)[], separator = ', '): Sql {
  return sql(['', ...parts.map((_, index) => (index < parts.length - 1 ? separator : ''))], ...parts);
}

export const [TRUE, FALSE] = [raw('TRUE'), raw('FALSE')];

export function and(conditions: readonly Sql[]): Sql {
  const needed = conditions.filter((condition) => condition !== TRUE);
  return needed.length === 0 ? TRUE : sql`(${join(needed, ' AND ')})`;
}

export function or(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? FALSE : sql`(${join(conditions, ' OR ')})`;
}

/** Unlike SQL's NOT, true where the condition is unknown, as for a missing value. */
export function not(condition: Sql): Sql {
  return sql`((${condition}) IS NOT TRUE)`;
}

/** For a value whose type the database cannot tell from where it stands. */
export function double(value: SqlValue | Sql): Sql {
  return sql`CAST(${value} AS DOUBLE PRECISION)`;
}

/** A whole number written into the statement, where it must be a constant. */
export function integer(value: number | bigint): Sql {
  return raw(`(${BigInt(value)})`);
}
