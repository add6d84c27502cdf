import { DAY, readInstant } from '../dates.js';

export type DateOrder = 'DMY' | 'MDY';

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const TIME =
  /(?:T|,? )(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)? ?(?:Z|UTC|GMT)?([-+]\d\d(?::?\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})$|^(\d\d?)\/(\d\d?)\/(\d\d)$|^(\d\d)\.(\d\d)\.(\d\d)$/;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[ -]?([a-z]{3,9})[.,]?[ -]?(\d{4}|\d\d)$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})$/i;
/** Spreadsheets count days from 30 December 1899. */
const SERIAL_OF_1970 = 25_569;

const pad = (digits: string | number): string => String(digits).padStart(2, '0');

function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

function isoDay(year: string, month: string | number, day: string): string {
  // Spreadsheets take 00 to 29 for this century.
  const century = year.length === 4 ? '' : Number(year) < 30 ? '20' : '19';
  return `${century}${year}-${pad(month)}-${pad(day)}`;
}

function readDay(text: string, order: DateOrder): string | undefined {
  let match = YEAR_FIRST.exec(text);
  if (match) return isoDay(match[1], match[3], match[4]);
  if (YEAR_LAST.test(text)) {
    const [first, second, year] = text.split(/\D+/);
    return order === 'DMY' ? isoDay(year, second, first) : isoDay(year, first, second);
  }
  if ((match = DAY_THEN_NAME.exec(text))) return isoDay(match[3], monthNamed(match[2]), match[1]);
  if ((match = NAME_THEN_DAY.exec(text))) return isoDay(match[3], monthNamed(match[1]), match[2]);
  return undefined;
}

/** A million rows have only some thousands of days, and reading one is slower than the rest of its row. */
const knownDays: Record<DateOrder, Map<string, string>> = { DMY: new Map(), MDY: new Map() };

function validDay(text: string, order: DateOrder): string | undefined {
  const known = knownDays[order];
  if (known.has(text)) return known.get(text);
  const day = readDay(text, order);
  if (!day || readInstant(day) === undefined) return undefined;
  if (known.size < 50_000) known.set(text, day);
  return day;
}

/** A date as people write it, in ISO 8601: a day alone, or an instant in UTC. */
export function readDate(text: string, order: DateOrder): string | undefined {
  if (text.length < 6 || text.length > 48) return undefined;
  const time = text.includes(':') ? TIME.exec(text) : null;
  const day = validDay(time ? text.slice(0, time.index) : text, order);
  if (!day || !time) return day;
  const [, hours, minutes, seconds = '00', fraction = '0', half, zone = 'Z'] = time;
  if (half && Number(hours) > 12) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hours;
  const instant = readInstant(`${day}T${pad(hour)}:${minutes}:${seconds}.${fraction}${zone}`);
  return instant === undefined ? undefined : new Date(instant).toISOString();
}

/** A number in a date's column, told by its size: a year, a spreadsheet's serial, yyyymmdd, or epoch time. */
export function numberAsDate(value: number): string | undefined {
  if (Number.isInteger(value) && value >= 1000 && value <= 9999) return `${value}-01-01`;
  if (Number.isInteger(value) && value >= 1e7 && value < 1e8) {
    return readDate(String(value).replace(/(....)(..)(..)/, '$1-$2-$3'), 'DMY');
  }
  const isSerial = value >= 1e4 && value < 1e5;
  if (!isSerial && Math.abs(value) < 1e8) return undefined;
  const seconds = isSerial ? Math.round(((value - SERIAL_OF_1970) * DAY) / 1000) : value;
  const instant = readInstant(Math.abs(value) < 1e11 ? seconds * 1000 : value);
  if (instant === undefined) return undefined;
  return new Date(instant).toISOString().slice(0, isSerial && Number.isInteger(value) ? 10 : undefined);
}

export function ambiguousDate(column: string, text: string): string {
  return `The dates in the column "${column}", such as ${text}, could be day-first or month-first. Add vector.dateOrder=DMY or vector.dateOrder=MDY to the mapping.`;
}
