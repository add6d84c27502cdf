import { badInput } from '../base/errors.js';
import { excerpt } from '../base/json.js';

/** The first and last millisecond that a date names: one instant, or a whole day, month or year. */
export interface Span {
  first: number;
  last: number;
}

type Unit = 'y' | 'M' | 'w' | 'd' | 'h' | 'm' | 's';

export const DAY = 86_400_000;
const MILLISECONDS = { w: 7 * DAY, d: DAY, h: 3_600_000, m: 60_000, s: 1000 };
/** The years 1 to 9999, which both stores and ISO 8601's plain form can hold. */
const [EARLIEST, LATEST] = [-62_135_596_800_000, 253_402_300_799_999];

const ISO =
  /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[T ](\d\d)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)?(?:Z|([-+])(\d\d)(?::?(\d\d))?(?![\dyMwdhHms]))?)?)?)?(?![\dyMwdhHms])/;

function utc(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month, day);
}

function add(time: number, amount: number, unit: Unit): number {
  if (unit !== 'y' && unit !== 'M') return time + amount * MILLISECONDS[unit];
  const date = new Date(time);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + amount * (unit === 'y' ? 12 : 1)];
  // A month after 31 January is the end of February.
  const lastDay = new Date(utc(year, month + 1, 0)).getUTCDate();
  return date.setUTCFullYear(year, month, Math.min(date.getUTCDate(), lastDay));
}

function whole(time: number, unit: Unit): Span {
  const date = new Date(time);
  // Weeks start on Monday, and 1970 on a Thursday.
  const origin = unit === 'w' ? 4 * DAY : 0;
  const first =
    unit === 'y' || unit === 'M'
      ? utc(date.getUTCFullYear(), unit === 'y' ? 0 : date.getUTCMonth(), 1)
      : Math.floor((time - origin) / MILLISECONDS[unit]) * MILLISECONDS[unit] + origin;
  return { first, last: add(first, 1, unit) - 1 };
}

/** The date at the start of `text`, its precision where it has no time, and how many characters it took. */
function readIso(text: string): { time: number; unit?: Unit; length: number } | undefined {
  const match = ISO.exec(text);
  if (!match) return undefined;
  const [all, year, month, day, hour, minute = 0, second = 0, fraction = '', sign, zoneHour, zoneMinute] =
    match;
  const midnight = utc(+year, +(month ?? 1) - 1, +(day ?? 1));
  if (new Date(midnight).getUTCMonth() !== +(month ?? 1) - 1) return undefined;
  if (hour === undefined) return { time: midnight, unit: day ? 'd' : month ? 'M' : 'y', length: all.length };
  if (+hour > 23 || +minute > 59 || +second > 60) return undefined;
  const offset = sign ? (+zoneHour * 60 + +(zoneMinute ?? 0)) * (sign === '-' ? -1 : 1) : 0;
  const seconds = (+hour * 60 + +minute - offset) * 60 + +second;
  return { time: midnight + seconds * 1000 + +fraction.padEnd(3, '0').slice(0, 3), length: all.length };
}

/** Most dates of a file: a day that every month has, in a year that `Date.UTC` takes as it is. */
const PLAIN_DAY = /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])$/;

function digitsAt(text: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value = 10 * value + text.charCodeAt(at) - 48;
  return value;
}

/** Epoch milliseconds from ISO 8601 text (UTC unless it has an offset) or from epoch milliseconds. */
export function readInstant(value: unknown): number | undefined {
  let time = typeof value === 'number' || value instanceof Date ? Math.floor(+value) : NaN;
  if (typeof value === 'string') {
    if (PLAIN_DAY.test(value))
      return Date.UTC(digitsAt(value, 0, 4), digitsAt(value, 5, 7) - 1, digitsAt(value, 8, 10));
    const date = readIso(value);
    if (date?.length === value.length) time = date.time;
  }
  return time >= EARLIEST && time <= LATEST ? time : undefined;
}

export function parseInstant(value: unknown): number {
  const time = readInstant(value);
  if (time !== undefined) return time;
  throw badInput(`${excerpt(value)} is not a date. Write it as 2017-01-13 or 2017-01-13T14:12:28.011Z.`);
}

/** A date, epoch milliseconds or `now`, then any steps such as `-1w`, `+2M` and `/d`. */
export function readDateMath(text: string, now: number): Span | undefined {
  const epoch = /^-?\d{9,}/.exec(text)?.[0];
  let start = text.startsWith('now') ? { time: now, length: 3 } : readIso(text);
  if (epoch) start = { time: Number(epoch), length: epoch.length };
  if (!start) return undefined;
  const steps = text.slice(start.length).replace(/^\|\|/, '').replaceAll('H', 'h');
  if (!/^(?:(?:[-+]\d*|\/)[yMwdhms])*$/.test(steps)) return undefined;

  let span = start.unit ? whole(start.time, start.unit) : { first: start.time, last: start.time };
  for (const [, operator, digits, letter] of steps.matchAll(/([-+/])(\d*)(\w)/g)) {
    const unit = letter as Unit;
    const amount = Number(operator + (digits || '1'));
    if (operator === '/') span = whole(span.first, unit);
    else {
      const first = add(span.first, amount, unit);
      // Whole days stay whole under steps of a day or more; a step of hours names an instant.
      const staysWhole = span.last > span.first && 'yMwd'.includes(unit);
      const last =
        span.last - span.first < DAY ? first + span.last - span.first : add(span.last + 1, amount, unit) - 1;
      span = { first, last: staysWhole ? last : first };
    }
  }
  return span.first >= EARLIEST && span.last <= LATEST ? span : undefined;
}

export function parseDateMath(text: string, now: number): Span {
  const span = readDateMath(text.trim(), now);
  if (span) return span;
  throw badInput(
    `${excerpt(text)} is not a date. Write 2017-01-13, 2017-01-13T14:12:28Z or now-1w; the units are y M w d h m s.`,
  );
}
