import { LRUCache } from 'lru-cache';
import { badInput, unsupported } from '../base/errors.js';
import {
  datumCodeNamed,
  epsgCrs,
  epsgCrsNamed,
  epsgCrsOnDatum,
  epsgDatum,
  type Datum,
  type EpsgCrs,
} from './epsg.js';
import { createProjection, sameProjection, type Projection } from './projection.js';

/** A coordinate reference system, as plain data. x is always the longitude or the easting. */
export interface Crs {
  /** `EPSG:n` where one fits, else its PROJ string or WKT. `parseCrs` of it gives this CRS again. */
  name: string;
  /** What proj4 reads its projection from. */
  definition: string;
  datum: Datum;
  geographic: boolean;
  metresPerUnit: number;
  /** How far x goes in one turn of the globe, where x is proportional to longitude. */
  period?: number;
}

const LONGEST_DEFINITION = 8192;
const EVERYWHERE = [-180, -90, 180, 90];
const PROJ_DATUMS: Record<string, number> = {
  wgs84: 4326,
  nad83: 4269,
  nad27: 4267,
  osgb36: 4277,
  potsdam: 4314,
  nzgd49: 4272,
  ggrs87: 4121,
  carthage: 4223,
  hermannskogel: 4312,
  ire65: 4299,
};
const WEB_MERCATOR_CODES = [900913, 3785, 102100, 102113];

const ESRI_POLAR = /Stereographic_(North|South)_Pole(?="\])/;

const parsed = new LRUCache<string, Crs>({ max: 200 });

function abridged(text: string): string {
  return text.length > 80 ? `${text.slice(0, 80)}...` : text;
}

function projectionOf(definition: string): Projection {
  try {
    return createProjection(definition);
  } catch {
    throw badInput(
      `The CRS "${abridged(definition)}" is not understood, or its projection is not supported. Give EPSG:n, a PROJ string or WKT.`,
    );
  }
}

function build(name: string, definition: string, datum: Datum): Crs {
  const projection = projectionOf(definition);
  const { geographic, metresPerUnit } = projection;
  const cylindrical = geographic || ['merc', 'eqc', 'cea', 'mill'].includes(projection.name);
  const quarter = (lon: number): number =>
    Math.abs(projection.project(lon + 90, 0)[0] - projection.project(lon, 0)[0]);
  const period = cylindrical ? 4 * Math.min(quarter(-90), quarter(0)) : undefined;
  return { name, definition, datum, geographic, metresPerUnit, period };
}

function fromEpsg({ code, datumCode, definition }: EpsgCrs): Crs {
  return build(`EPSG:${code}`, definition, epsgDatum(datumCode)!);
}

function fromCode(code: number): Crs {
  const entry = epsgCrs(WEB_MERCATOR_CODES.includes(code) ? 3857 : code);
  if (!entry)
    throw badInput(
      `EPSG:${code} is not a geographic or projected CRS that Swath knows. Check the code, or give a PROJ string or WKT.`,
    );
  try {
    return fromEpsg(entry);
  } catch {
    throw unsupported(
      `The projection of EPSG:${code} (${entry.definition.split(' ')[0]}) is not supported. Reproject the data first.`,
    );
  }
}

function fits(entry: EpsgCrs, projection: Projection): boolean {
  try {
    return sameProjection(projection, createProjection(entry.definition));
  } catch {
    return false;
  }
}

interface DatumClues {
  code?: number;
  name?: string;
  towgs84?: string;
  /** An EPSG entry that the text names; it is believed only where its numbers agree. */
  claimed?: EpsgCrs;
}

function fromDefinition(text: string, definition: string, { code, name, towgs84, claimed }: DatumClues): Crs {
  const projection = projectionOf(definition);
  const shifted = towgs84?.split(',').some((parameter) => Number(parameter) !== 0);
  if (claimed && (code ?? claimed.datumCode) === claimed.datumCode && fits(claimed, projection))
    return fromEpsg(claimed);
  if (code !== undefined && !shifted) {
    const match = epsgCrsOnDatum(code).find((entry) => fits(entry, projection));
    return match ? fromEpsg(match) : build(text, definition, epsgDatum(code)!);
  }
  const shifts = towgs84 ? [{ accuracy: 0, area: EVERYWHERE, parameters: towgs84 }] : [];
  const ellipsoid = `+a=${projection.a} +b=${projection.b}`;
  return build(text, definition, { name: name ?? `unnamed (${ellipsoid})`, ellipsoid, shifts });
}

function fromProjString(text: string): Crs {
  const value = (key: string): string | undefined => new RegExp(`\\+${key}=(\\S+)`).exec(text)?.[1];
  const [name, grids] = [value('datum'), value('nadgrids')];
  const code = name === undefined ? undefined : PROJ_DATUMS[name.toLowerCase()];
  if (name !== undefined && typeof code !== 'number')
    throw badInput(`The datum "${name}" is unknown. Give an EPSG code, or +ellps and +towgs84.`);
  if (grids !== undefined && grids !== '@null') {
    throw unsupported(`The datum grid "${grids}" is not available. Give +towgs84 or an EPSG code instead.`);
  }
  const ellipsoid = code === undefined || /\+(a|R|ellps)=/.test(text) ? '' : ` ${epsgDatum(code)!.ellipsoid}`;
  const definition = text.replace(/\s\+(datum|towgs84|nadgrids)=\S+/g, '') + ellipsoid;
  const claimed = grids ? epsgCrs(3857) : undefined;
  return fromDefinition(text, definition, { code, name, towgs84: value('towgs84'), claimed });
}

function fromWkt(wkt: string): Crs {
  const text = /^COMPD_CS/.test(wkt)
    ? (/(?:PROJCS|GEOGCS)\[.*\](?=,\s*VERT_CS)/s.exec(wkt)?.[0] ?? wkt)
    : wkt;
  if (/Mercator_Auxiliary_Sphere|Pseudo.Mercator|"WGS_1984_Web_Mercator/i.test(text)) return fromCode(3857);
  const extension = /EXTENSION\["PROJ4",\s*"([^"]+)"/.exec(text)?.[1];
  const code = /(?:AUTHORITY|ID)\["EPSG",\s*"?(\d+)"?\]\s*\]\s*$/.exec(text)?.[1];
  // WKT 2 is written by tools that keep its code true, and proj4 reads only some of it.
  if (code && /^\w+CRS\[/.test(text)) return fromCode(Number(code));
  if (extension) return fromProjString(extension);
  const name = /(?:DATUM|ENSEMBLE)\["([^"]+)"/.exec(text)?.[1];
  let definition = text.replace(/,\s*EXTENSION\[[^\]]*\]/g, '');
  // proj4 takes ESRI's polar stereographic for an oblique one.
  if (ESRI_POLAR.test(text)) {
    definition = definition
      .replace(ESRI_POLAR, 'Polar_Stereographic')
      .replace(/Standard_Parallel_1/i, 'latitude_of_origin');
  }
  const datumCode =
    name === undefined
      ? undefined
      : /^(D_)?(WGS.?(19)?84|World.Geodetic.System.1984)/i.test(name)
        ? 4326
        : datumCodeNamed(name);
  return fromDefinition(text, definition, {
    name,
    code: datumCode,
    towgs84: /TOWGS84\[([^\]]+)\]/.exec(text)?.[1].replace(/\s/g, ''),
    claimed: code ? epsgCrs(Number(code)) : epsgCrsNamed(/"([^"]*)"/.exec(text)?.[1] || 'none'),
  });
}

function read(text: string): Crs {
  if (/^(WGS ?84|.*\bCRS:?84)$/i.test(text)) return fromCode(4326);
  const code =
    /^(?:(?:\+init=|urn:ogc:def:crs:|https?:\/\/www\.opengis\.net\/def\/crs\/)?(?:epsg|esri)(?:[:/][\d.]*)?[:/] ?)?(\d{1,7})$/i.exec(
      text,
    );
  if (code) return fromCode(Number(code[1]));
  if (text.startsWith('+')) return fromProjString(text);
  if (/^[A-Z_]+\s*\[/.test(text)) return fromWkt(text);
  throw badInput(`The CRS "${abridged(text)}" is not understood. Give EPSG:n, a PROJ string or WKT.`);
}

/** Reads `EPSG:n`, an OGC URN or URL, a PROJ string, or WKT in OGC's or ESRI's dialect. */
export function parseCrs(text: string): Crs {
  if (text.length > LONGEST_DEFINITION)
    throw badInput(`A CRS may have at most ${LONGEST_DEFINITION} characters.`);
  const crs = parsed.get(text) ?? read(text.replace(/\0/g, '').trim());
  parsed.set(text, crs);
  return crs;
}

export const WGS84 = parseCrs('EPSG:4326');
export const WEB_MERCATOR = parseCrs('EPSG:3857');

export function epsgCodeOf(crs: Crs): number | undefined {
  return crs.name.startsWith('EPSG:') ? Number(crs.name.slice(5)) : undefined;
}

export function utmAt(lon: number, lat: number): Crs {
  const zone = (Math.floor((lon + 540) / 6) % 60) + 1;
  return parseCrs(`EPSG:${(lat < 0 ? 32700 : 32600) + zone}`);
}
