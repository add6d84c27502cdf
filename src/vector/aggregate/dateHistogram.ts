import { badInput } from '../../base/errors.js';
import { excerpt } from '../../base/json.js';
import type { Dialect } from '../../store/dialect.js';
import { integer, raw, sql, type Sql } from '../../store/sql.js';
import { DAY } from '../dates.js';
import type { Keys, Kind } from './kind.js';

/** A unit of the calendar, as date_trunc names it, or a length in milliseconds. */
type Interval = string | number;

const UNITS = new Map<string, Interval>(
  Object.entries({
    ...{ year: 'year', y: 'year', quarter: 'quarter', q: 'quarter', month: 'month', M: 'month' },
    ...{
      week: 'week',
      w: 'week',
      day: DAY,
      d: DAY,
      hour: 3_600_000,
      h: 3_600_000,
      minute: 60_000,
      m: 60_000,
    },
    ...{ second: 1000, s: 1000, ms: 1, micros: 1e-3, nanos: 1e-6 },
  }),
);

function readInterval(text: string): Interval | undefined {
  const [, digits, name] = /^(\d{0,9})(.*)$/s.exec(text)!;
  const [count, unit] = [Number(digits || 1), UNITS.get(name)];
  if (unit === undefined || count < 1) return undefined;
  if (typeof unit === 'string') return count === 1 ? unit : undefined;
  // Dates are kept to the millisecond, and within the years 1 to 9999.
  return count * unit <= 1e14 ? Math.max(1, Math.round(count * unit)) : undefined;
}

/** A fixed offset in milliseconds, or the name of a zone. */
export function parseTimeZone(text: string | null | undefined): number | string {
  if (!text || text === 'Z') return 0;
  const fixed = /^(?:UTC)?([-+])([01]?\d)(?::?([0-5]\d))?$/.exec(text);
  if (fixed) return Number(`${fixed[1]}60000`) * (Number(fixed[2]) * 60 + Number(fixed[3] ?? 0));
  try {
    const { timeZone } = new Intl.DateTimeFormat('en', { timeZone: text }).resolvedOptions();
    return timeZone === 'UTC' ? 0 : timeZone;
  } catch {
    throw badInput(
      `${excerpt(text)} is not a time zone. Give a name such as Europe/Paris, or an offset such as -05:00.`,
    );
  }
}

/** Unlike %, never negative, so that dates before 1970 round down too. */
function remainder(time: Sql, length: number): Sql {
  return sql`((${time} + ${integer(Math.ceil(1e14 / length) * length)}) % ${integer(length)})`;
}

function floor(time: Sql, interval: Interval, dialect: Dialect): Sql {
  if (typeof interval === 'number') return sql`(${time} - ${remainder(time, interval)})`;
  return dialect.milliseconds(sql`date_trunc('${raw(interval)}', ${dialect.timestamp(time)})`);
}

function fixedKeys(interval: Interval, offset: number, dialect: Dialect): Keys {
  return {
    sources: [floor(sql`(item_date + ${integer(offset)})`, interval, dialect)],
    split: ([local]) => [{ number: sql`${local} - ${integer(offset)}` }],
  };
}

function zonedKeys(interval: Interval, zone: string, dialect: Dialect): Keys {
  /** What to add to a time on the clocks of one zone to get it on those of another. */
  const shift = (time: Sql, from: string, to: string): Sql => {
    const timestamp = dialect.timestamp(time);
    const shifted = sql`timezone(${to}, timezone(${from}, ${timestamp}))`;
    return sql`(${dialect.milliseconds(shifted)} - ${dialect.milliseconds(timestamp)})`;
  };
  const local = sql`(item_date + ${shift(sql`item_date`, 'UTC', zone)})`;
  if (typeof interval === 'number' && interval % DAY !== 0) {
    // Counted back from the instant, so that an hour which the clocks repeat makes two buckets.
    return { sources: [sql`(item_date - ${remainder(local, interval)})`], split: ([number]) => [{ number }] };
  }
  return {
    sources: [floor(local, interval, dialect)],
    split: ([start]) => [{ number: sql`${start} + ${shift(start, zone, 'UTC')}` }],
  };
}

export const dateHistogram: Kind = ({ argument = 'd', dialect, timeZone, mistake }) => {
  const interval = readInterval(argument);
  if (interval === undefined) {
    throw mistake(
      `"${argument}" is not an interval. Use year, quarter, month, week, day, hour, minute or second, or a length such as 6h, in d, h, m, s or ms.`,
    );
  }
  const zone = parseTimeZone(timeZone);
  return {
    type: 'buckets',
    keys: typeof zone === 'number' ? fixedKeys(interval, zone, dialect) : zonedKeys(interval, zone, dialect),
    top: false,
    label: (start) => ({ key: new Date(Number(start)).toISOString() }),
  };
};
