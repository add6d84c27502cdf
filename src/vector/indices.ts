import type { BBox } from '../geo/geometry/bounds.js';
import { ENTRY, NAMED, unescape } from '../store/items/cells.js';
import { join, raw, sql, type Sql } from '../store/sql.js';
import { EXTENT, extentBox } from './aggregate/extent.js';
import { KINDS, SCOPES } from './attributes.js';
import { STANDARD_FIELDS } from './fields/standard.js';

export interface IndexField {
  name: string;
  type: string;
}

export interface IndexSummary {
  name: string;
  count: number;
  bounds: BBox | null;
  fields: IndexField[];
}

export type IndexRow = { name: string; count: number; entries: string | null } & Record<
  `extent_${number}`,
  number
>;

const TYPES: Record<string, string> = {
  [KINDS.text]: 'text',
  [KINDS.number]: 'number',
  [KINDS.date]: 'date',
};

/** An index has no record of its own: it is whatever items carry its name. */
export function indicesStatement(table: Sql, where: Sql): Sql {
  const extent = (source: (index: number) => Sql): Sql =>
    join(EXTENT.map(({ merge }, index) => sql`${raw(merge)}(${source(index)}) AS ${raw(`extent_${index}`)}`));
  return sql`
    WITH layouts AS MATERIALIZED (
      SELECT index_name, layout, count(*) AS count, ${extent((index) => EXTENT[index].value)}
      FROM ${table} WHERE ${where} GROUP BY index_name, layout
    ), entries AS (
      SELECT DISTINCT index_name, split_part(entry, chr(4), 1) AS entry
      FROM (SELECT index_name, unnest(string_to_array(layout, chr(3))) AS entry FROM layouts) AS listed
    )
    SELECT index_name AS name, sum(count) AS count, ${extent((index) => raw(`extent_${index}`))},
      (SELECT string_agg(entry, chr(3)) FROM entries WHERE entries.index_name = layouts.index_name) AS entries
    FROM layouts GROUP BY index_name ORDER BY index_name`;
}

export function indexSummary(row: IndexRow): IndexSummary {
  const attributes = (row.entries ?? '').split(ENTRY).flatMap((entry) => {
    const scope = entry[1] === SCOPES.attributes ? 'attributes' : 'ingest_attributes';
    const type = TYPES[entry[0]];
    return type ? { name: `${scope}.${unescape(entry.slice(2))}`, type } : [];
  });
  attributes.sort((a, b) => (a.name + NAMED + a.type < b.name + NAMED + b.type ? -1 : 1));
  return {
    name: row.name,
    count: row.count,
    bounds: extentBox(EXTENT.map((_, index) => row[`extent_${index}`])),
    fields: [...[...STANDARD_FIELDS].map(([name, type]) => ({ name, type })), ...attributes],
  };
}
