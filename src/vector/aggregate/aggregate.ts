import { badInput } from '../../base/errors.js';
import { checkLimit } from '../../base/limit.js';
import type { Session } from '../../store/database.js';
import type { Placements } from '../../store/items/table.js';
import type { Sql } from '../../store/sql.js';
import type { VectorLimits } from '../limits.js';
import { parseTimeZone } from './dateHistogram.js';
import type { Aggregation } from './kind.js';
import { parseAggregations } from './parse.js';
import { planAggregations, type Step } from './plan.js';
import { aggregationStatement, FIGURES, type AnswerRow } from './statement.js';

export interface AggregationRequest {
  aggs: string;
  /** The top buckets kept by each terms or geohash aggregation. */
  count: number;
  timeZone?: string | null;
}

function assemble(roots: Step[], rows: AnswerRow[]): Aggregation[] {
  const groups = new Map<string, AnswerRow[]>();
  for (const row of rows) {
    const key = `${row.step} ${row.parent}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(row);
  }

  function result(step: Step, parent: number): Aggregation {
    const { name } = step;
    const found = groups.get(`${step.id} ${parent}`) ?? [];
    const figures = Array.from({ length: FIGURES }, (_, index) => found[0]?.[`figure_${index}`] ?? null);
    if (step.type === 'metric') return { name, ...step.result(figures.slice(0, step.measures.length)) };
    if (step.type === 'distinct') return { name, value: figures[0] ?? 0 };
    const buckets = found
      .sort((a, b) => a.figure_0! - b.figure_0!)
      .map((row) => ({
        ...step.label(row.number, row.text),
        count: row.figure_1!,
        aggregations: step.children.map((child) => result(child, row.figure_0!)),
      }));
    return { name, buckets, otherCount: buckets.reduce((rest, { count }) => rest - count, figures[2] ?? 0) };
  }

  return roots.map((root) => result(root, 0));
}

/** Aggregates the rows of `from` that meet `where`, in one statement. */
export async function aggregate(
  session: Session,
  { from, where, placements }: { from: Sql; where: Sql; placements?: Placements },
  { aggs, count, timeZone }: AggregationRequest,
  limits: VectorLimits,
  signal?: AbortSignal,
): Promise<Aggregation[]> {
  if (count < 1) throw badInput(`"count" is ${count}. It is the number of buckets to keep: 1 or more.`);
  checkLimit(limits, 'buckets', count, 'buckets asked for', 'Lower "count".');
  parseTimeZone(timeZone);
  const steps = planAggregations(
    parseAggregations(aggs, limits),
    { dialect: session.dialect, placements },
    timeZone,
  );
  const statement = aggregationStatement(steps, from, where, { top: count, most: limits.buckets + 1 });
  const rows = await session.query<AnswerRow>(statement, signal);
  const buckets = rows.filter((row) => row.number !== null || row.text !== null).length;
  const remedy = 'Narrow the filter, lower "count" or take a longer interval.';
  checkLimit(limits, 'buckets', buckets, 'buckets, at the least', remedy);
  return assemble(steps, rows);
}
