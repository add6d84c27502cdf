import { badInput } from '../base/errors.js';
import { excerpt } from '../base/json.js';
import { didYouMean } from '../base/suggest.js';
import { geohashBounds, geohashOf } from '../geo/geohash.js';
import { boundsOf } from '../geo/geometry/bounds.js';
import { DAY } from './dates.js';
import type { Item } from './item.js';

const PREFIX = 'vector-';
const MAX_LENGTH = 255;
const PLACEHOLDERS = ['geohash', 'date', 'item_date', 'ingest_date'];

type Subject = Pick<Item, 'geometry' | 'itemDate' | 'ingestDate'>;

/** The name of the index that an item goes to. */
export type IndexTemplate = (item: Subject) => string;

export function withPrefix(name: string): string {
  return name.startsWith(PREFIX) ? name : PREFIX + name;
}

function coveringGeohash({ geometry }: Subject): string {
  const [west, south, east, north] = boundsOf(geometry);
  const hash = geohashOf(west, south, 1);
  const cell = geohashBounds(hash);
  return east <= cell[2] && north <= cell[3] ? hash : 'nohash';
}

function dayOfYear(time: number): number {
  return Math.floor((time - new Date(time).setUTCMonth(0, 1)) / DAY) + 1;
}

/** The Thursday of a date's week decides its ISO week and that week's year. */
function thursday(iso: string): number {
  return Date.parse(iso) + (3 - ((new Date(iso).getUTCDay() + 6) % 7)) * DAY;
}

/** The letters of Joda-Time's patterns, which GBDX used, over ISO 8601 text. */
const DATE_PARTS: Record<string, (iso: string) => string | number> = {
  y: (iso) => iso.slice(0, 4),
  Y: (iso) => iso.slice(0, 4),
  x: (iso) => new Date(thursday(iso)).getUTCFullYear(),
  M: (iso) => iso.slice(5, 7),
  w: (iso) => Math.ceil(dayOfYear(thursday(iso)) / 7),
  D: (iso) => dayOfYear(Date.parse(iso)),
  d: (iso) => iso.slice(8, 10),
  H: (iso) => iso.slice(11, 13),
  m: (iso) => iso.slice(14, 16),
  s: (iso) => iso.slice(17, 19),
};

function dateFormat(pattern: string): (iso: string) => string {
  const parts = [...pattern.matchAll(/(.)\1*/g)].map(([run, letter]): ((iso: string) => string) => {
    if (/[-_.\d]/.test(letter)) return () => run;
    const part = DATE_PARTS[letter];
    if (!part || run.length > ('yYx'.includes(letter) ? 4 : letter === 'D' ? 3 : 2)) {
      throw badInput(
        `"${run}" in the date format "${pattern}" is not known. Use yyyy, yy, MM, dd, HH, mm, ss, DDD, xxxx and ww.`,
      );
    }
    const twoDigitYear = run.length === 2 && 'yYx'.includes(letter);
    return (iso) => String(Number(part(iso)) % (twoDigitYear ? 100 : 10_000)).padStart(run.length, '0');
  });
  return (iso) => parts.map((part) => part(iso)).join('');
}

function placeholder(text: string, now: number): IndexTemplate {
  const [, name, pattern] = /^([^:]*)(?::(.+))?/s.exec(text)!;
  if (text === 'geohash') return coveringGeohash;
  if (name === 'geohash' || !PLACEHOLDERS.includes(name)) {
    const advice = didYouMean(name, PLACEHOLDERS) || ` Use {${PLACEHOLDERS.join('}, {')}}.`;
    throw badInput(`{${text}} is not a placeholder of index names.${advice}`);
  }
  const format = dateFormat(pattern ?? 'yyyyMMdd');
  const today = format(new Date(now).toISOString());
  return name === 'date'
    ? () => today
    : (item) => format(name === 'item_date' ? item.itemDate : item.ingestDate);
}

function literal(text: string, whole: string): IndexTemplate {
  if (text !== text.toLowerCase()) {
    throw badInput(`The index name ${excerpt(whole)} has an upper-case letter. Write it in lower case.`);
  }
  const refused = /[^\p{L}\p{M}\p{N}_.+-]/u.exec(text);
  if (!refused) return () => text;
  throw badInput(
    `The index name ${excerpt(whole)} holds ${excerpt(refused[0])}. Use letters, digits, "-", "_", "." and {placeholders}.`,
  );
}

/** A name such as `survey-{geohash}-{item_date:yyyyMM}`, plain or percent-escaped once or twice. */
export function parseIndexTemplate(text: string, now = Date.now()): IndexTemplate {
  const name = withPrefix(
    text.trim().replace(/%(?:25)?(7B|7D|3A)/gi, (_, code) => decodeURIComponent(`%${code}`)),
  );
  if (name === PREFIX || name.length > MAX_LENGTH) {
    throw badInput(`An index name has 1 to ${MAX_LENGTH} characters, such as "roads", not ${excerpt(text)}.`);
  }
  const parts = name
    .split(/\{([^{}]*)\}/)
    .map((part, position) => (position % 2 ? placeholder(part, now) : literal(part, text)));
  return parts.length === 1 ? parts[0] : (item) => parts.map((part) => part(item)).join('');
}
