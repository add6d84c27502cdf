import { unsupported } from '../../base/errors.js';
import { parseCrs, type Crs } from '../../geo/crs.js';
import { epsgCrs, epsgDatum } from '../../geo/epsg.js';
import { TAG, type Directory } from './directories.js';

export const KEY = {
  Model: 1024,
  Raster: 1025,
  Citation: 1026,
  Geographic: 2048,
  Datum: 2050,
  Ellipsoid: 2056,
  SemiMajor: 2057,
  SemiMinor: 2058,
  InverseFlattening: 2059,
  PrimeMeridian: 2061,
  ToWgs84: 2062,
  Projected: 3072,
  ProjectedCitation: 3073,
  Projection: 3074,
  Method: 3075,
  Units: 3076,
  UnitSize: 3077,
} as const;

export const USER_DEFINED = 32767;
export const WKT_PREFIX = 'ESRI PE String = ';
export const MODEL = { projected: 1, geographic: 2 };

export type GeoKeys = Map<number, number[] | string>;

const UNIT_METRES: Record<number, number | undefined> = {
  9001: 1,
  9002: 0.3048,
  9003: 1200 / 3937,
  9036: 1000,
};
const ELLIPSOIDS: Record<number, string | undefined> = {
  7001: 'airy',
  7004: 'bessel',
  7008: 'clrk66',
  7019: 'GRS80',
  7022: 'intl',
  7024: 'krass',
  7030: 'WGS84',
  7043: 'WGS72',
};

/** PROJ's name for each GeoTIFF projection method. */
const METHODS: Record<number, string | undefined> = {
  1: 'tmerc',
  3: 'omerc +no_uoff',
  7: 'merc',
  8: 'lcc',
  9: 'lcc',
  10: 'laea',
  11: 'aea',
  12: 'aeqd',
  13: 'eqdc',
  14: 'stere',
  15: 'stere',
  16: 'sterea',
  17: 'eqc',
  18: 'cass',
  19: 'gnom',
  20: 'mill',
  21: 'ortho',
  22: 'poly',
  23: 'robin',
  24: 'sinu',
  25: 'vandg',
  26: 'nzmg',
  27: 'tmerc +axis=wsu',
  28: 'cea',
  9815: 'omerc',
};

export function readGeoKeys(directory: Directory): GeoKeys {
  const entries = directory.numbers(TAG.GeoKeyDirectory);
  const keys: GeoKeys = new Map();
  for (let i = 4; i + 3 < entries.length; i += 4) {
    const [key, tag, count, value] = entries.slice(i, i + 4);
    if (tag === TAG.GeoAsciiParams)
      keys.set(key, Buffer.from(directory.text(tag) ?? '').toString('utf8', value, value + count));
    else keys.set(key, tag === 0 ? [value] : directory.numbers(tag).slice(value, value + count));
  }
  return keys;
}

/** The first of these keys that is there. Writers differ in which they use for a projection's origin. */
export function keyNumber(keys: GeoKeys, ...ids: number[]): number | undefined {
  return ids.map((id) => keys.get(id)?.[0]).find((value) => typeof value === 'number');
}

function keyCode(keys: GeoKeys, id: number): number | undefined {
  const code = keyNumber(keys, id);
  return code === USER_DEFINED || code === 0 ? undefined : code;
}

function datumTerms(keys: GeoKeys): string {
  const datum = keyCode(keys, KEY.Datum);
  // A datum's geographic CRS has, by EPSG's custom, a code 2,000 lower.
  const geographic = epsgCrs(keyCode(keys, KEY.Geographic) ?? (datum ? datum - 2000 : 0));
  const named =
    geographic &&
    { 4326: 'WGS84', 4269: 'NAD83', 4267: 'NAD27', 4277: 'OSGB36', 4314: 'potsdam' }[geographic.datumCode];
  if (named) return `+datum=${named}`;
  const towgs84 =
    keys.get(KEY.ToWgs84)?.toString() ??
    (geographic && epsgDatum(geographic.datumCode)?.shifts.at(0)?.parameters);
  const shift = towgs84 ? ` +towgs84=${towgs84}` : '';
  if (geographic) return geographic.definition.replace('+proj=longlat ', '') + shift;

  const [a, b, rf, meridian] = [KEY.SemiMajor, KEY.SemiMinor, KEY.InverseFlattening, KEY.PrimeMeridian].map(
    (id) => keyNumber(keys, id),
  );
  const known = ELLIPSOIDS[keyCode(keys, KEY.Ellipsoid) ?? 0];
  const ellipsoid =
    known || !a ? `+ellps=${known ?? 'WGS84'}` : `+a=${a} ${rf ? `+rf=${rf}` : `+b=${b ?? a}`}`;
  return ellipsoid + shift + (meridian ? ` +pm=${meridian}` : '');
}

function projectionTerms(keys: GeoKeys, metres: number): string {
  const projection = keyCode(keys, KEY.Projection) ?? 0;
  if (/^16[01]\d\d$/.test(String(projection)))
    return `+proj=utm +zone=${projection % 100}${projection > 16100 ? ' +south' : ''}`;
  const method = keyNumber(keys, KEY.Method) ?? 0;
  const name = METHODS[method];
  if (!name)
    throw unsupported(
      `The GeoTIFF projection method ${method || projection} is not supported. Reproject the file first.`,
    );

  const lon = keyNumber(keys, 3080, 3084, 3088, 3095) ?? 0;
  const lat = keyNumber(keys, 3081, 3085, 3089) ?? 0;
  const parallel = keyNumber(keys, 3078);
  const terms: Record<string, number | undefined> = {
    lat_0: lat,
    lon_0: lon,
    k_0: keyNumber(keys, 3092, 3093),
  };
  if (['merc', 'eqc', 'cea'].includes(name)) terms.lat_ts = parallel;
  if (['lcc', 'aea', 'eqdc'].includes(name))
    Object.assign(terms, { lat_1: parallel ?? lat, lat_2: keyNumber(keys, 3079) });
  if (method === 15) Object.assign(terms, { lat_0: lat < 0 ? -90 : 90, lat_ts: lat });
  if (name.startsWith('omerc'))
    Object.assign(terms, {
      lon_0: undefined,
      lonc: lon,
      alpha: keyNumber(keys, 3094),
      gamma: keyNumber(keys, 3096),
    });
  terms.x_0 = (keyNumber(keys, 3082, 3086, 3090) ?? 0) * metres;
  terms.y_0 = (keyNumber(keys, 3083, 3087, 3091) ?? 0) * metres;
  const given = Object.entries(terms).filter(([, value]) => value !== undefined);
  return [`+proj=${name}`, ...given.map(([term, value]) => `+${term}=${value}`)].join(' ');
}

/** Null where the keys name no place on Earth. */
export function crsOfKeys(keys: GeoKeys): Crs | null {
  const code = keyCode(keys, KEY.Projected);
  const metres = UNIT_METRES[keyNumber(keys, KEY.Units) ?? 0] ?? keyNumber(keys, KEY.UnitSize);
  if (code) {
    const crs = parseCrs(`EPSG:${code}`);
    if (metres === undefined || crs.geographic || Math.abs(metres / crs.metresPerUnit - 1) < 1e-9) return crs;
    // The file counts in other units than its code does.
    keys.set(KEY.Geographic, [epsgCrs(code)!.datumCode]);
    return parseCrs(
      `${crs.definition.replace(/ \+(units|to_meter|ellps)=\S+/g, '')} ${datumTerms(keys)} +to_meter=${metres}`,
    );
  }
  const wkt = [KEY.ProjectedCitation, KEY.Citation, 2049]
    .map((id) => String(keys.get(id)).split(WKT_PREFIX).at(1))
    .find(Boolean);
  if (wkt) return parseCrs(wkt.replace(/\|+$/, ''));
  if (keys.has(KEY.Method) || keyCode(keys, KEY.Projection)) {
    const units = (metres ?? 1) === 1 ? '+units=m' : `+to_meter=${metres}`;
    return parseCrs(`${projectionTerms(keys, metres ?? 1)} ${datumTerms(keys)} ${units}`);
  }
  const model = keyNumber(keys, KEY.Model);
  if (model === MODEL.projected || ![KEY.Geographic, KEY.Datum, KEY.SemiMajor].some((id) => keys.has(id)))
    return null;
  const geographic = keyCode(keys, KEY.Geographic);
  return parseCrs(geographic ? `EPSG:${geographic}` : `+proj=longlat ${datumTerms(keys)}`);
}
