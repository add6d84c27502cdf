/*
 *   list  := chain ("," chain)*
 *   chain := "(" list ")" | kind [":" argument] [";" chain]
 */
import { checkLimit } from '../../base/limit.js';
import type { VectorLimits } from '../limits.js';
import { Scanner } from '../scanner.js';

export interface AggregationNode {
  /** As it was written. */
  name: string;
  kind: string;
  argument?: string;
  offset: number;
  children: AggregationNode[];
}

export function parseAggregations(text: string, limits: VectorLimits): AggregationNode[] {
  checkLimit(limits, 'queryLength', text.length, 'characters in "aggs"');
  const scanner = new Scanner(text, '"aggs"');
  let count = 0;

  function list(depth: number): AggregationNode[] {
    const nodes = chain(depth);
    while (scanner.token(/,/y)) nodes.push(...chain(depth));
    return nodes;
  }

  function chain(depth: number): AggregationNode[] {
    checkLimit(limits, 'queryNesting', depth, 'levels of parentheses in "aggs"');
    if (scanner.token(/\(/y)) {
      const nodes = list(depth + 1);
      return scanner.token(/\)/y) ? nodes : scanner.expected('"," or ")"');
    }
    checkLimit(limits, 'aggregations', ++count, 'aggregations in "aggs"');
    const offset = scanner.position;
    const [kind] = scanner.token(/\w+/y) ?? scanner.expected('an aggregation, such as terms:item_type');
    const written =
      scanner.token(/:/y) && (scanner.take(/(\\.|[^;,()\\])+/y) ?? scanner.expected('an argument'));
    const argument = written?.[0].trim().replace(/\\(.)/g, '$1');
    const name = text.slice(offset, scanner.position).trim();
    return [{ name, kind, argument, offset, children: scanner.token(/;/y) ? chain(depth) : [] }];
  }

  const nodes = list(0);
  return scanner.done ? nodes : scanner.expected('the end, or a group in parentheses only as the last level');
}
