import { pathToFileURL } from 'node:url';
import type { Description } from '../description.js';
import { binValues, type Bins, type Span } from './ranks.js';
import { histogramOf, percentileOfSorted, summarize, type Histogram, type Summary } from './values.js';

/** What a worker can be asked of some pixels. It answers for each band, but for `measure`. */
export type Question =
  | { kind: 'summary' }
  | { kind: 'percentiles'; at: number[] }
  | { kind: 'histogram'; bins: number; range?: Pick<Summary, 'min' | 'max'> }
  | { kind: 'bins'; spans: Span[] }
  /** Calls the `Measure` that the file `module` exports as `name`, on the pixels that are valid in every band. */
  | { kind: 'measure'; module: string; name: string; argument?: unknown };

export interface Answers {
  summary: Summary[];
  percentiles: number[][];
  histogram: (Histogram | null)[];
  bins: Bins[];
  measure: unknown;
}

/** `values` has an array for each band, all of one length, which may be 0. */
export type Measure<Argument = never> = (
  values: Float64Array[],
  image: Description,
  argument: Argument,
) => unknown;

export async function answerer(
  question: Question,
  description: Description,
): Promise<(values: Float64Array[]) => unknown> {
  switch (question.kind) {
    case 'summary':
      return (bands) => bands.map(summarize);
    case 'percentiles':
      return (bands) =>
        bands
          .map((values) => values.sort())
          .map((sorted) => question.at.map((percent) => percentileOfSorted(sorted, percent)));
    case 'histogram':
      return (bands) =>
        bands.map((values) =>
          values.length > 0 ? histogramOf(values, question.bins, question.range ?? summarize(values)) : null,
        );
    case 'bins':
      return (bands) => bands.map((values) => binValues(values, question.spans));
    case 'measure': {
      const exported = (await import(pathToFileURL(question.module).href)) as Record<
        string,
        Measure<unknown>
      >;
      return (bands) => exported[question.name](bands, description, question.argument);
    }
  }
}
