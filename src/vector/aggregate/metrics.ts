import { sql, type Sql } from '../../store/sql.js';
import { numeralList, reduced } from '../fields/field.js';
import { EXTENT, extentBox, type Measure } from './extent.js';
import type { Aggregation, Kind, Request } from './kind.js';

type Figure = 'count' | 'sum' | 'min' | 'max';

function measuresOf(request: Request, figures: Figure[]): Measure[] {
  const field = request.field();
  const numbers = field.numbers ?? field.dates;
  if (!numbers) throw request.mistake(`${field.name} is text, and this aggregation needs numbers or dates.`);
  return figures.map((figure) => {
    if (figure !== 'count') return { merge: figure, value: reduced(numbers, figure, request.dialect) };
    const { one, many } = numbers;
    const single = sql`CAST(${one} IS NOT NULL AS INTEGER)`;
    return {
      merge: 'sum',
      value: many ? sql`coalesce(array_length(${numeralList(many)}, 1), ${single})` : single,
    };
  });
}

function ofField(figures: Figure[], result: (found: (number | null)[]) => Omit<Aggregation, 'name'>): Kind {
  return (request) => ({ type: 'metric', measures: measuresOf(request, figures), result });
}

/** Elasticsearch's name the field that holds the point; here there is only one, so any argument is passed over. */
function ofCentres(axes: Sql[], result: (means: number[] | null) => Omit<Aggregation, 'name'>): Kind {
  return () => ({
    type: 'metric',
    measures: [sql`1`, ...axes].map((value) => ({ merge: 'sum', value })),
    result: ([count, ...sums]) => result(count ? sums.map((sum) => sum! / count) : null),
  });
}

export const METRICS: Record<string, Kind> = {
  avg: ofField(['count', 'sum'], ([count, sum]) => ({ value: count ? sum! / count : null })),
  max: ofField(['max'], ([value]) => ({ value })),
  min: ofField(['min'], ([value]) => ({ value })),
  sum: ofField(['sum'], ([sum]) => ({ value: sum ?? 0 })),
  stats: ofField(['count', 'sum', 'min', 'max'], ([count, sum, min, max]) => ({
    stats: { count: count ?? 0, sum: sum ?? 0, min, max, avg: count ? sum! / count : null },
  })),
  avg_geo_lon: ofCentres([sql`center_x`], (means) => ({ value: means?.[0] ?? null })),
  avg_geo_lat: ofCentres([sql`center_y`], (means) => ({ value: means?.[0] ?? null })),
  geo_centroid: ofCentres([sql`center_x`, sql`center_y`], (coordinates) => ({
    centroid: coordinates && { type: 'Point', coordinates },
  })),
  geo_bounds: () => ({
    type: 'metric',
    measures: EXTENT,
    result: (figures) => ({ bounds: extentBox(figures) }),
  }),
};
