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
