import type { ReactNode } from 'react';
import type { VectorFilter } from '../../generated/graphql.js';
import { graphql } from '../api/graphql.js';
import { useQuery } from '../api/useQuery.js';
import { Status } from '../controls/status.js';
import { counted, formatDay } from '../format.js';

const DATES = graphql(`
  query ViewerDates($filter: VectorFilter!, $aggs: String!) {
    aggregations(filter: $filter, aggs: $aggs) {
      buckets {
        key
        count
      }
    }
  }
`);

const HOUR_MS = 3_600_000;
const MOST_BARS = 80;

/** `digits` is how much of an ISO date names a bucket. */
const INTERVALS = [
  { code: 'h', name: 'hour', ms: HOUR_MS, digits: 16 },
  { code: 'd', name: 'day', ms: 24 * HOUR_MS, digits: 10 },
  { code: 'M', name: 'month', ms: 730.5 * HOUR_MS, digits: 7 },
  { code: 'y', name: 'year', ms: 8766 * HOUR_MS, digits: 4 },
];

/** `span` is the time from the first item to the last, in milliseconds. */
export function Histogram({ filter, span }: { filter: VectorFilter; span: number }): ReactNode {
  const interval = INTERVALS.find(({ ms }) => span / ms < MOST_BARS) ?? INTERVALS[3];
  const dates = useQuery(DATES, { filter, aggs: `date_hist:${interval.code}` });
  const buckets = (!dates.loading && dates.data?.aggregations[0].buckets) || [];
  if (buckets.length === 0) return <Status of={[dates]} />;

  // Empty buckets are left out of the answer, so each bar is placed by its date.
  const slotOf = (key: string): number =>
    Math.round((Date.parse(key) - Date.parse(buckets[0].key)) / interval.ms);
  const last = buckets[buckets.length - 1];
  const most = Math.max(...buckets.map(({ count }) => count));
  const width = Math.max(12, slotOf(last.key) + 1);
  const title = `Items by ${interval.name}`;
  return (
    <div>
      <h3>{title}</h3>
      <svg
        className="histogram"
        viewBox={`0 0 ${width} 100`}
        preserveAspectRatio="none"
        role="img"
        aria-label={title}
      >
        {buckets.map(({ key, count }) => {
          const height = Math.max(3, (count / most) * 100);
          const step = width / (slotOf(last.key) + 1);
          return (
            <rect key={key} x={(slotOf(key) + 0.5) * step - 0.4} y={100 - height} width={0.8} height={height}>
              <title>{`${key.slice(0, interval.digits)}: ${counted(count, 'item')}`}</title>
            </rect>
          );
        })}
      </svg>
      <div className="spread note">
        <span>{formatDay(buckets[0].key)}</span>
        <span>{formatDay(last.key)}</span>
      </div>
    </div>
  );
}
