import type { DuckDBValue, JS } from '@duckdb/node-api';
import { SEPARATORS } from '../items/cells.js';
import type { Sql, SqlValue } from '../sql.js';
import { blobValue } from './driver.js';

/** Words, base64 and the separators of cells: nothing that could end a string. */
const PLAIN_TEXT = new RegExp(`^[${SEPARATORS}\\w .+/=-]*$`);

/** The value as SQL, if it is of a kind that can carry none of its own. */
function constant(value: SqlValue): string | undefined {
  if (typeof value === 'string') return PLAIN_TEXT.test(value) ? `'${value}'` : undefined;
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return `(${value as number})`;
  // An exponent makes a numeral a DOUBLE, where a point alone would make it a DECIMAL.
  return Number.isFinite(value) ? `(${(value as number).toExponential()})` : undefined;
}

/** DuckDB plans a statement twice if it has parameters, so numbers and plain words are written into it. */
export function bound({ text, values }: Sql): [statement: string, parameters?: DuckDBValue[]] {
  const parameters: DuckDBValue[] = [];
  const statement = values.reduce<string>((all, value, index) => {
    const written =
      constant(value) ?? `$${parameters.push(value instanceof Uint8Array ? blobValue(value) : value)}`;
    return all + written + text[index + 1];
  }, text[0]);
  return parameters.length > 0 ? [statement, parameters] : [statement];
}

export function plain<Row>(rows: Record<string, JS>[]): Row[] {
  for (const row of rows)
    for (const name in row) if (typeof row[name] === 'bigint') row[name] = Number(row[name]);
  return rows as Row[];
}
