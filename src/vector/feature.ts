import { randomUUID } from 'node:crypto';
import { badInput, SwathError } from '../base/errors.js';
import { excerpt, isRecord, parseJson } from '../base/json.js';
import { checkGeometry } from '../geo/geometry/check.js';
import { checkLonLat } from '../geo/geometry/lonLat.js';
import { parseGeometry } from '../geo/geometry/parse.js';
import { hasControl } from '../store/items/cells.js';
import { checkAttributes } from './attributes.js';
import { readInstant } from './dates.js';
import type { IndexTemplate } from './indexName.js';
import type { Access, Attributes, Item } from './item.js';

/** Elasticsearch's limit, in bytes. */
const MAX_ID_BYTES = 512;

/** Most dates, which need no look at the calendar. */
const PLAINLY_VALID =
  /^[1-9]\d{3}-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])T([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{3})?Z$/;

const STANDARD = new Set([
  ...['id', 'name', 'text', 'item_type', 'item_date', 'ingest_date', 'ingest_source', 'source', 'format'],
  ...['original_crs', 'attributes', 'ingest_attributes', 'access'],
]);

/** What an item gets where its feature does not say. */
export interface ItemDefaults {
  index: IndexTemplate;
  /** ISO 8601 in UTC. */
  now: string;
  ingestSource: string;
  originalCrs?: string;
}

function text(value: unknown, name: string): string | null {
  if (value == null || typeof value === 'string') return value ?? null;
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  throw badInput(`"${name}" must be text, not ${excerpt(value)}.`);
}

function texts(value: unknown, name: string): string[] {
  return (Array.isArray(value) ? value : [value]).map((one) => text(one, name)).filter((one) => one !== null);
}

function date(value: unknown, name: string, now: string): string {
  if (value == null || value === '') return now;
  if (typeof value === 'string' && PLAINLY_VALID.test(value)) return value;
  const time = readInstant(value);
  if (time === undefined) {
    throw badInput(`"${name}" is ${excerpt(value)}. Write a date as 2017-01-13 or 2017-01-13T14:12:28Z.`);
  }
  const canonical = typeof value === 'string' && /^.{10}T..:..:[0-5].(\.\d{3})?Z$/.test(value);
  return canonical ? value : new Date(time).toISOString();
}

function record(value: unknown, name: string): Attributes {
  if (value == null || isRecord(value)) return value ?? {};
  throw badInput(`"${name}" must be an object, not ${excerpt(value)}.`);
}

function access(value: Attributes): Access {
  const { users, groups, ...others } = value;
  const [other] = Object.keys(others);
  if (other !== undefined)
    throw badInput(`"access" has the lists "users" and "groups", and no ${excerpt(other)}.`);
  return { users: texts(users, 'access.users'), groups: texts(groups, 'access.groups') };
}

function checkId(id: string): string {
  if (id !== '' && !hasControl(id) && (id.length <= 128 || Buffer.byteLength(id) <= MAX_ID_BYTES)) return id;
  throw badInput(`An id has 1 to ${MAX_ID_BYTES} bytes and no control characters, unlike ${excerpt(id)}.`);
}

/** The item that a GeoJSON Feature in EPSG:4326 stands for. Throws BAD_USER_INPUT for an invalid one. */
export function toItem(feature: unknown, defaults: ItemDefaults): Item {
  if (!isRecord(feature) || (feature.type ?? 'Feature') !== 'Feature') {
    throw badInput(`Expected a GeoJSON Feature, and found ${excerpt(feature)}.`);
  }
  if (feature.geometry == null) throw badInput('It has no geometry.');
  const geometry = (typeof feature.geometry === 'string' ? parseGeometry : checkGeometry)(feature.geometry);
  checkLonLat(geometry);

  const given = record(feature.properties, 'properties');
  const id = text(feature.id ?? given.id, 'id');
  // OpenStreetMap's `access=private`, for one, is data and no access list.
  const isAttribute = (name: string): boolean =>
    !STANDARD.has(name) ||
    (name === 'id' && given.id != null && text(given.id, 'id') !== id) ||
    (name === 'access' && typeof given.access === 'string' && !given.access.startsWith('{'));
  const extra = Object.keys(given).filter(isAttribute);
  const listed = record(given.attributes, 'attributes');
  const attributes = extra.length
    ? { ...Object.fromEntries(extra.map((name) => [name, given[name]])), ...listed }
    : listed;

  const item: Item = {
    id: id === null ? randomUUID() : checkId(id),
    index: '',
    geometry,
    name: text(given.name, 'name'),
    text: text(given.text, 'text'),
    itemType: texts(given.item_type, 'item_type'),
    itemDate: date(given.item_date, 'item_date', defaults.now),
    ingestDate: date(given.ingest_date, 'ingest_date', defaults.now),
    ingestSource: text(given.ingest_source, 'ingest_source') ?? defaults.ingestSource,
    source: text(given.source, 'source'),
    format: text(given.format, 'format'),
    originalCrs: text(given.original_crs, 'original_crs') ?? defaults.originalCrs ?? 'EPSG:4326',
    attributes: checkAttributes(attributes),
    ingestAttributes: checkAttributes(record(given.ingest_attributes, 'ingest_attributes')),
    access: given.access == null || isAttribute('access') ? null : access(record(given.access, 'access')),
    idInProperties: feature.id == null && given.id != null,
  };
  item.index = defaults.index(item);
  return item;
}

/** The members of a list or a FeatureCollection, or one Feature; as JSON values or as JSON text. */
export function listFeatures(input: unknown): unknown[] {
  const value = typeof input === 'string' ? parseJson(input, '"features"') : input;
  if (Array.isArray(value)) return value;
  if (!isRecord(value) || value.type !== 'FeatureCollection') return [value];
  if (Array.isArray(value.features)) return value.features;
  throw badInput('The FeatureCollection has no list of "features".');
}

/** As `toItem`, with the number of the feature, from 1, in any error. */
export function toNumberedItem(feature: unknown, position: number, defaults: ItemDefaults): Item {
  try {
    return toItem(feature, defaults);
  } catch (error) {
    if (!(error instanceof SwathError)) throw error;
    const message = `Feature ${position + 1} (features[${position}]) is invalid, so nothing was written. ${error.message}`;
    throw new SwathError(error.code, message, { feature: position + 1 });
  }
}
