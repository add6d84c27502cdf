import type { BBox } from '../../geo/geometry/bounds.js';
import { sql, type Sql } from '../../store/sql.js';

/** A figure that can be gathered over groups of rows, and then again over the groups. */
export interface Measure {
  merge: 'sum' | 'min' | 'max';
  value: Sql;
}

/** The plain bounds, then the innermost reach of the eastern and of the western hemisphere's items. */
export const EXTENT: Measure[] = [
  { merge: 'min', value: sql`min_x` },
  { merge: 'min', value: sql`min_y` },
  { merge: 'max', value: sql`max_x` },
  { merge: 'max', value: sql`max_y` },
  { merge: 'min', value: sql`coalesce(cut_west, CASE WHEN max_x >= 0 THEN min_x END)` },
  { merge: 'max', value: sql`coalesce(cut_east, CASE WHEN min_x < 0 THEN max_x END)` },
];

/** Crosses the antimeridian where that puts everything within half the globe. */
export function extentBox([minX, minY, maxX, maxY, west, east]: (number | null)[]): BBox | null {
  if (minX === null) return null;
  const crosses = west !== null && east !== null && west - east > 180;
  return (crosses ? [west, minY, east, maxY] : [minX, minY, maxX, maxY]) as BBox;
}
