import type { Geometry } from 'geojson';
import type { Caller } from '../base/caller.js';
import { badInput } from '../base/errors.js';
import { excerpt } from '../base/json.js';
import { checkLimit } from '../base/limit.js';
import type { BBox } from '../geo/geometry/bounds.js';
import type { Circle } from '../geo/geometry/distance.js';
import { vertexCount } from '../geo/geometry/parts.js';
import type { Dialect } from '../store/dialect.js';
import { escape, reader } from '../store/items/cells.js';
import { and, or, sql, TRUE, type Sql } from '../store/sql.js';
import { parseDateMath } from './dates.js';
import { withPrefix } from './indexName.js';
import type { VectorLimits } from './limits.js';
import { compileQuery, type Condition } from './query/compile.js';
import { parseQuery } from './query/parse.js';
import { wildcardPattern } from './query/patterns.js';
import { boxCondition, circleCondition, shapeCondition, type SpatialRelation } from './spatial.js';

/** Every part that is given must hold. Plain data, so that a job or a link can carry it. */
export interface Filter {
  index?: string | null;
  query?: string | null;
  bbox?: BBox | null;
  geometry?: Geometry | null;
  relation?: SpatialRelation | null;
  near?: Circle | null;
  startDate?: string | null;
  endDate?: string | null;
  /** Not in the API: one more shape that an item must intersect, such as an image's footprint. */
  intersecting?: Geometry | null;
}

function indexNames({ index }: Filter): string[] {
  return (index ?? '').split(',').flatMap((name) => name.trim() || []);
}

export function hasCondition(filter: Filter): boolean {
  const { query, bbox, geometry, near, startDate, endDate, intersecting } = filter;
  return [indexNames(filter)[0], query?.trim(), bbox, geometry, near, startDate, endDate, intersecting].some(
    Boolean,
  );
}

/** The rows that exist for this caller. */
export function visibleTo({ id, groups }: Caller, dialect: Dialect): Sql {
  if (id === null) return TRUE;
  const names = [reader('user', id), ...groups.map((group) => reader('group', group))];
  return or([sql`readers IS NULL`, ...names.map((name) => dialect.contains(sql`readers`, name))]);
}

function indexCondition(name: string, dialect: Dialect): Sql {
  if (name !== name.toLowerCase()) {
    throw badInput(
      `The index ${excerpt(name)} has an upper-case letter, and no index does. Write it in lower case.`,
    );
  }
  if (!/[*?]/.test(name)) return sql`index_name = ${escape(withPrefix(name))}`;
  // `vector*` has the prefix already, though not the whole of it.
  const pattern = wildcardPattern(/^vector[*?]/.test(name) ? name : withPrefix(name), false);
  return dialect.matches(sql`index_name`, `^${pattern}$`);
}

/** What a condition costs to plan: one for each value, and more for a long pattern, as of a fuzzy term. */
function comparisonsIn({ values }: Sql): number {
  return values.reduce<number>((sum, value) => sum + 1 + Math.floor(String(value).length / 500), 0);
}

export function compileFilter(
  filter: Filter,
  caller: Caller,
  dialect: Dialect,
  limits: VectorLimits,
): Condition {
  const { query: text, bbox, geometry, near, startDate, endDate, intersecting } = filter;
  const relation = filter.relation ?? 'INTERSECTS';
  const now = Date.now();
  checkLimit(limits, 'queryLength', filter.index?.length ?? 0, 'characters in "index"');
  if (geometry)
    checkLimit(limits, 'filterVertices', vertexCount(geometry), 'vertices in the filter', 'Simplify it.');

  const indices = indexNames(filter).map((name) => indexCondition(name, dialect));
  const query = text?.trim() ? compileQuery(parseQuery(text, limits), { text, dialect, now }) : undefined;
  checkLimit(
    limits,
    'queryComparisons',
    query ? comparisonsIn(query.where) : 0,
    'comparisons in the query',
    'Give lists as field:(a b c), and name a field for each term.',
  );
  const parts = [
    visibleTo(caller, dialect),
    indices.length > 0 && or(indices),
    startDate && sql`item_date >= ${BigInt(parseDateMath(startDate, now).first)}`,
    endDate && sql`item_date <= ${BigInt(parseDateMath(endDate, now).last)}`,
    query?.where,
    bbox && boxCondition(bbox, relation, dialect),
    geometry && shapeCondition(geometry, relation, dialect),
    intersecting && shapeCondition(intersecting, 'INTERSECTS', dialect),
    near && circleCondition(near, dialect),
  ];
  const isLocal = Boolean(near ?? intersecting ?? (relation !== 'DISJOINT' && (bbox ?? geometry)));
  return { words: [], ...query, isLocal, where: and(parts.flatMap((part) => part || [])) };
}
