import type { Geometry } from 'geojson';
import { badSource, unsupported } from '../../../base/errors.js';
import { excerpt, isRecord, parseJson } from '../../../base/json.js';
import { checkLimit } from '../../../base/limit.js';
import { checkGeometry } from '../../../geo/geometry/check.js';
import { readNumber } from '../../attributes.js';
import { startOfText, streamText } from '../encoding.js';
import type { InputFile } from '../file.js';
import {
  inBatches,
  rejection,
  type Layer,
  type LayerFiles,
  type ReadOptions,
  type Rejection,
  type Row,
} from '../layer.js';
import { FeatureSplitter } from './split.js';

/** Line ends, and the record separator of GeoJSON text sequences. */
// eslint-disable-next-line no-control-regex
const LINE_END = /[\r\n\x1e]+/;
/** A string, to be kept; or what Python and people write that JSON forbids: NaN, Infinity, a last comma. */
const LOOSE = /("[^"\\]*(?:\\.[^"\\]*)*")|(-?\b(?:NaN|Infinity)\b)|,(?=\s*[\]}])/g;

function parseLoosely(text: string, subject: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return parseJson(
      text.replace(LOOSE, (_, string?: string, number?: string) => string ?? (number ? 'null' : '')),
      subject,
    );
  }
}

function tryParse(text: string): unknown {
  try {
    return parseLoosely(text, '');
  } catch {
    return undefined;
  }
}

/** Hand-made files, and exports from forms, often quote their coordinates. */
function geometryOf(value: unknown): Geometry {
  const unquoted = (given: unknown, depth: number): unknown => {
    if (Array.isArray(given) && depth < 4) return given.map((member) => unquoted(member, depth + 1));
    return typeof given === 'string' ? (readNumber(given.trim()) ?? given) : given;
  };
  try {
    return checkGeometry(value);
  } catch (error) {
    if (!isRecord(value)) throw error;
    return checkGeometry({ ...value, coordinates: unquoted(value.coordinates, 0) });
  }
}

function toRow(text: string, row: number): Row | Rejection {
  try {
    const feature = parseLoosely(text, 'The feature');
    if (!isRecord(feature)) return { row, reason: `${excerpt(feature)} is not a GeoJSON Feature.` };
    const isFeature = feature.type === 'Feature' || 'geometry' in feature;
    if (!isFeature) return { row, geometry: geometryOf(feature), properties: {} };
    if (feature.geometry == null) return { row, reason: 'It has no geometry.' };
    const properties = isRecord(feature.properties) ? feature.properties : {};
    return { row, geometry: geometryOf(feature.geometry), properties, id: feature.id };
  } catch (error) {
    return rejection(row, error);
  }
}

/** The `crs` member of GeoJSON's 2008 edition. */
function legacyCrs(object: unknown): string | undefined {
  if (!isRecord(object) || object.crs == null) return undefined;
  if (typeof object.crs === 'string') return object.crs;
  const properties = isRecord(object.crs) && isRecord(object.crs.properties) ? object.crs.properties : {};
  if (typeof properties.name === 'string') return properties.name;
  return Number(properties.code) > 0 ? `EPSG:${Number(properties.code)}` : JSON.stringify(object.crs);
}

/** One feature a line. Unlike in a collection, a broken one does not hide those after it. */
async function* lines(
  text: AsyncIterable<string>,
  name: string,
  options: ReadOptions,
): AsyncGenerator<string[]> {
  let held = '';
  for await (const piece of text) {
    const found = piece.split(LINE_END);
    found[0] = held + found[0];
    held = found.pop()!;
    checkLimit(options.limits, 'featureBytes', held.length, `bytes in one line of ${name}`);
    yield found.filter((line) => line.trim());
  }
  if (!held.trim()) return;
  if (tryParse(held) === undefined) throw badSource(`${name} is cut short: its last line is not whole.`);
  yield [held];
}

function isLines(start: string): boolean {
  const [first, second] = start.split(LINE_END, 4).filter((line) => line.trim());
  const feature = second === undefined ? undefined : tryParse(first);
  return isRecord(feature) && !('features' in feature);
}

async function open(file: InputFile, options: ReadOptions): Promise<Layer> {
  const text = (): AsyncIterable<string> => streamText(file, options.mapping.encoding, options.warn);
  const start = await startOfText(text(), 2 ** 16);
  if (/"type"\s*:\s*"Topology"|"esriGeometry\w+"/.test(start) && !/"Feature"/.test(start)) {
    throw unsupported(`${file.name} is TopoJSON or Esri JSON. Convert it to GeoJSON, as with ogr2ogr.`);
  }
  const splitter = (): FeatureSplitter => new FeatureSplitter(file.name, options.limits);
  async function* split(by: FeatureSplitter): AsyncGenerator<string[]> {
    for await (const piece of text()) yield by.push(piece);
    by.end();
  }

  // The crs may follow the features, so the file is scanned once before it is parsed.
  const scan = splitter();
  const byLine = isLines(start);
  let first: string | undefined;
  for await (const features of byLine ? lines(text(), file.name, options) : split(scan))
    first ??= features[0];
  const holders = [...scan.collections.map((one) => parseLoosely(one, file.name)), tryParse(first ?? '')];

  return {
    crs: holders.map(legacyCrs).find((crs) => crs !== undefined),
    impliesLonLat: true,
    async *rows() {
      let row = 0;
      for await (const features of byLine ? lines(text(), file.name, options) : split(splitter())) {
        for (const batch of inBatches(features)) yield batch.map((feature) => toRow(feature, ++row));
      }
    },
  };
}

export function geoJson(file: InputFile): LayerFiles {
  return { name: file.name, files: [file], passes: 2, open: (options) => open(file, options) };
}
