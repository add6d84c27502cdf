import type { Geometry, Point } from 'geojson';
import type { SwathError } from '../../base/errors.js';
import type { BBox } from '../../geo/geometry/bounds.js';
import type { Dialect } from '../../store/dialect.js';
import type { Sql } from '../../store/sql.js';
import type { Field } from '../fields/field.js';
import type { Measure } from './extent.js';

export interface Stats {
  count: number;
  min: number | null;
  max: number | null;
  avg: number | null;
  sum: number;
}

export interface Aggregation {
  name: string;
  value?: number | null;
  buckets?: Bucket[];
  otherCount?: number;
  stats?: Stats;
  bounds?: BBox | null;
  centroid?: Point | null;
}

export interface Bucket {
  key: string;
  count: number;
  geometry?: Geometry;
  aggregations: Aggregation[];
}

/** What a kind of aggregation is given to make its plan. */
export interface Request {
  argument?: string;
  dialect: Dialect;
  timeZone?: string | null;
  /** The field that the argument names. */
  field(this: void): Field;
  mistake(this: void, problem: string): SwathError;
}

/** A row's keys: each is a number or a text, and a row may have several or none. */
export interface Keys {
  /** What the keys are made from. Rows that agree on these are gathered first, and so are split only once. */
  sources: Sql[];
  /** Each alternative yields keys from the gathered `sources`; it may unnest a list. */
  split(sources: Sql[]): { number?: Sql; text?: Sql }[];
}

export type Plan =
  | { type: 'metric'; measures: Measure[]; result(figures: (number | null)[]): Omit<Aggregation, 'name'> }
  | { type: 'distinct'; keys: Keys }
  | {
      type: 'buckets';
      keys: Keys;
      /** Only the largest buckets are kept; otherwise all are, in the order of their keys. */
      top: boolean;
      /** A number arrives as a numeral, since a long geohash does not fit a double. */
      label(number: string, text: string | null): Pick<Bucket, 'key' | 'geometry'>;
    };

export type Kind = (request: Request) => Plan;
