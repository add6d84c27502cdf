import type { SwathError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import type { Target } from '../fields/attribute.js';
import { findField } from '../fields/find.js';
import { mistake } from '../scanner.js';
import { dateHistogram } from './dateHistogram.js';
import { geohash } from './geohash.js';
import type { Kind, Plan } from './kind.js';
import { METRICS } from './metrics.js';
import type { AggregationNode } from './parse.js';
import { cardinality, terms } from './terms.js';

const KINDS = new Map<string, Kind>(
  Object.entries({ terms, geohash, date_hist: dateHistogram, cardinality, ...METRICS }),
);

export type Step = Plan & {
  name: string;
  /** Numbers the steps of one request. */
  id: number;
  children: Step[];
};

export function planAggregations(roots: AggregationNode[], target: Target, timeZone?: string | null): Step[] {
  let steps = 0;

  function plan({ name, kind, argument, offset, children }: AggregationNode): Step {
    const here = (problem: string): SwathError => mistake('"aggs"', offset, problem);
    const make = KINDS.get(kind);
    if (!make) {
      const advice = didYouMean(kind, KINDS.keys()) || ` Use one of ${[...KINDS.keys()].join(', ')}.`;
      throw here(`there is no aggregation "${kind}".${advice}`);
    }
    const planned = make({
      argument,
      dialect: target.dialect,
      timeZone,
      mistake: here,
      field() {
        if (!argument) throw here(`expected a field, as in ${kind}:attributes.NAME.`);
        return findField(argument, target, here);
      },
    });
    if (children.length > 0 && planned.type !== 'buckets') {
      throw here(
        `${name} makes no buckets, so nothing can nest in it. Put them side by side: (${name},${children[0].name}).`,
      );
    }
    return { ...planned, name, id: steps++, children: children.map(plan) };
  }

  return roots.map(plan);
}
