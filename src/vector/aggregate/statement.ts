import { double, integer, join, raw, sql, type Sql } from '../../store/sql.js';
import { EXTENT } from './extent.js';
import type { Step } from './plan.js';

/** A bucket, or the figures of a metric, of one step within the bucket `parent` of the step above (0 at the top). */
export type AnswerRow = {
  step: number;
  parent: number;
  number: string;
  text: string | null;
} & Record<`figure_${number}`, number | null>;

/** The most that any step has. A bucket's are its own number, its count, and the count of it and its siblings. */
export const FIGURES = EXTENT.length;

interface Sizes {
  /** Buckets kept under each parent, by steps that keep the top ones. */
  top: number;
  /** Buckets kept by one step. */
  most: number;
}

function flatten(steps: Step[]): Step[] {
  return steps.flatMap((step) => [step, ...flatten(step.children)]);
}

function columnsOf(step: Step): Sql[] {
  const parts = step.type === 'metric' ? step.measures : step.keys.sources;
  return parts.map((_, index) => raw(`column_${step.id}_${index}`));
}

/** The one pass over the items: rows that agree on the sources of every key are gathered into one. */
function gathered(steps: Step[], from: Sql, where: Sql): Sql {
  const named = (step: Step, values: Sql[]): Sql[] =>
    columnsOf(step).map((column, index) => sql`${values[index]} AS ${column}`);
  const sources = steps.flatMap((step) => (step.type === 'metric' ? [] : named(step, step.keys.sources)));
  const measures = steps.flatMap((step) =>
    step.type === 'metric'
      ? named(
          step,
          step.measures.map(({ merge, value }) => sql`${raw(merge)}(${value})`),
        )
      : [],
  );
  const groups =
    sources.length > 0 ? raw(`GROUP BY ${sources.map((_, index) => index + 1).join(', ')}`) : raw('');
  return sql`SELECT ${join([...sources, ...measures])}, count(*) AS items, 0 AS parent
    FROM ${from} WHERE ${where} ${groups}`;
}

/** One row for each key of each of `rows`. */
function keyed(step: Step & { type: 'buckets' | 'distinct' }, rows: Sql, carried: Sql[]): Sql {
  const alternatives = step.keys
    .split(columnsOf(step))
    .map(
      ({ number = double(raw('NULL')), text = sql`CAST(NULL AS TEXT)` }) =>
        sql`SELECT ${join([sql`parent, items`, ...carried])}, ${number} AS number, ${text} AS text FROM ${rows}`,
    );
  return sql`SELECT * FROM (${join(alternatives, ' UNION ALL ')}) AS keys WHERE number IS NOT NULL OR text <> ''`;
}

function answer(
  step: Step,
  figures: Sql[],
  from: Sql,
  key = sql`CAST(NULL AS TEXT) AS number, CAST(NULL AS TEXT) AS text`,
): Sql {
  const columns = Array.from(
    { length: FIGURES },
    (_, index) => sql`${double(figures[index] ?? raw('NULL'))} AS ${raw(`figure_${index}`)}`,
  );
  return sql`SELECT ${integer(step.id)} AS step, parent, ${key}, ${join(columns)} FROM ${from}`;
}

/** Every level of every aggregation as one statement, which gives `AnswerRow`s in no order. */
export function aggregationStatement(roots: Step[], from: Sql, where: Sql, { top, most }: Sizes): Sql {
  const tables = [sql`gathered AS MATERIALIZED (${gathered(flatten(roots), from, where)})`];
  const answers: Sql[] = [];

  function add(step: Step, rows: Sql): void {
    if (step.type === 'metric') {
      const figures = columnsOf(step).map(
        (column, index) => sql`${raw(step.measures[index].merge)}(${column})`,
      );
      answers.push(answer(step, figures, sql`${rows} GROUP BY parent`));
      return;
    }
    if (step.type === 'distinct') {
      const distinct = sql`SELECT DISTINCT parent, number, text FROM (${keyed(step, rows, [])}) AS keyed`;
      answers.push(answer(step, [sql`count(*)`], sql`(${distinct}) AS found GROUP BY parent`));
      return;
    }

    const [keys, buckets, inside] = ['keys', 'buckets', 'inside'].map((name) => raw(`${name}_${step.id}`));
    const carried = flatten(step.children).flatMap(columnsOf);
    const order = raw(`${step.top ? 'items DESC, ' : ''}number NULLS LAST, text`);
    const counted = sql`SELECT parent, number, text, sum(items) AS items FROM ${keys} GROUP BY parent, number, text`;
    const ranked = sql`SELECT *, row_number() OVER (PARTITION BY parent ORDER BY ${order}) AS place,
      sum(items) OVER (PARTITION BY parent) AS total FROM (${counted}) AS counted`;
    tables.push(
      sql`${keys} AS (${keyed(step, rows, carried)})`,
      sql`${buckets} AS MATERIALIZED (
        SELECT *, row_number() OVER (ORDER BY parent, place) AS bucket FROM (${ranked}) AS ranked
        WHERE place <= ${integer(step.top ? top : most)} LIMIT ${integer(most)})`,
    );
    answers.push(
      answer(step, [sql`bucket`, sql`items`, sql`total`], buckets, sql`CAST(number AS TEXT) AS number, text`),
    );
    if (step.children.length === 0) return;

    tables.push(sql`${inside} AS (
      SELECT kept.bucket AS parent, ${join([sql`keys.items`, ...carried])}
      FROM ${keys} AS keys JOIN ${buckets} AS kept ON keys.parent = kept.parent
        AND coalesce(keys.number, 0) = coalesce(kept.number, 0) AND coalesce(keys.text, '') = coalesce(kept.text, ''))`);
    for (const child of step.children) add(child, inside);
  }

  for (const root of roots) add(root, sql`gathered`);
  return sql`WITH ${join(tables)} ${join(answers, ' UNION ALL ')}`;
}
