import { badInput, SwathError } from '../../base/errors.js';
import { excerpt } from '../../base/json.js';
import { didYouMean } from '../../base/suggest.js';
import { parseCrs } from '../../geo/crs.js';
import type { DateOrder } from './dates.js';
import { encodingNamed } from './encoding.js';
import { parseProperties } from './properties.js';

export const MAPPING_FILE = 'mapping.properties';

const ITEM_FIELDS = ['item_date', 'name', 'item_type', 'text', 'source', 'ingest_source', 'id'] as const;
const TARGETS = [...ITEM_FIELDS, 'longitude', 'latitude', 'geometry'] as const;

export type ItemField = (typeof ITEM_FIELDS)[number];
export type Target = (typeof TARGETS)[number];

interface Settings {
  crs: string;
  ingestSource: string;
  itemType: string;
  index: string;
  encoding: string;
  dateOrder: DateOrder;
  decimal: '.' | ',';
}

export interface Mapping extends Partial<Settings> {
  /** In the file's order, which is the order that `text` columns are joined in. */
  columns: { column: string; target: Target }[];
}

function choice<T extends string>(value: string, options: Record<string, T>, remedy: string): T {
  const key = value.toLowerCase();
  if (Object.hasOwn(options, key)) return options[key];
  throw badInput(`${excerpt(value)} is not ${remedy}.`);
}

const SETTINGS: { [Name in keyof Settings]: (value: string) => Settings[Name] } = {
  crs(value) {
    parseCrs(value);
    return value;
  },
  ingestSource: (value) => value,
  itemType: (value) => value,
  index: (value) => value,
  encoding(value) {
    const encoding = encodingNamed(value);
    if (!encoding) throw badInput(`${excerpt(value)} is not an encoding, such as UTF-8 or windows-1251.`);
    return encoding;
  },
  dateOrder: (value) => choice(value, { dmy: 'DMY', mdy: 'MDY' }, 'DMY (day first) or MDY (month first)'),
  decimal: (value) => choice(value, { point: '.', '.': '.', comma: ',', ',': ',' }, '"point" or "comma"'),
};

/** A name without its case, spaces and underscores, which people vary. */
export function looseName(name: string): string {
  return name
    .normalize()
    .toLowerCase()
    .replace(/[\s_-]/g, '');
}

function addSetting(mapping: Mapping, key: string, value: string): void {
  const names = Object.keys(SETTINGS) as (keyof Settings)[];
  const name = names.find((known) => looseName(`vector.${known}`) === looseName(key));
  if (!name) {
    const keys = names.map((known) => `vector.${known}`);
    throw badInput(`${excerpt(key)} is not a setting.${didYouMean(key, keys) || ` Use ${keys.join(', ')}.`}`);
  }
  if (value) Object.assign(mapping, { [name]: SETTINGS[name](value) });
}

function addColumn(mapping: Mapping, column: string, value: string): void {
  const target = TARGETS.find((known) => looseName(known) === looseName(value));
  if (!target) {
    const advice = didYouMean(value, TARGETS) || ` Write COLUMN=FIELD, with one of ${TARGETS.join(', ')}.`;
    throw badInput(
      `the column ${excerpt(column)} is mapped to ${excerpt(value)}, which is not a field.${advice}`,
    );
  }
  const rival = mapping.columns.find((entry) => entry.target === target);
  if (rival && target !== 'text' && target !== 'item_type') {
    throw badInput(`${excerpt(rival.column)} is already mapped to ${target}. Keep one of the two.`);
  }
  mapping.columns.push({ column, target });
}

/** `subject` says where the text is from, for messages. */
export function parseMapping(text: string, subject: string): Mapping {
  const mapping: Mapping = { columns: [] };
  for (const { line, key, value } of parseProperties(text)) {
    try {
      (/^vector\./i.test(key) ? addSetting : addColumn)(mapping, key, value);
    } catch (error) {
      if (!(error instanceof SwathError)) throw error;
      throw new SwathError(error.code, `Line ${line} of ${subject}: ${error.message}`);
    }
  }
  return mapping;
}

/** The one of `columns` that a mapping means by `name`. */
export function findColumn(name: string, columns: string[]): string | undefined {
  const loose = looseName(name);
  return columns.find((column) => column === name) ?? columns.find((column) => looseName(column) === loose);
}
