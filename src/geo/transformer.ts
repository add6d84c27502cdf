import { LRUCache } from 'lru-cache';
import proj4 from 'proj4';
import { unsupported } from '../base/errors.js';
import type { Crs } from './crs.js';
import type { Datum, Shift } from './epsg.js';
import { createProjection, type Transformer } from './projection.js';

/** How far an unknown datum may lie from WGS 84, in metres. */
const UNSHIFTED_ERROR = 500;

const transformers = new LRUCache<string, Transformer>({ max: 200 });

function covers({ area: [west, south, east, north] }: Shift, lon: number, lat: number): boolean {
  return (
    lat >= south && lat <= north && (west <= east ? lon >= west && lon <= east : lon >= west || lon <= east)
  );
}

/** Datums on GRS 80 or WGS 84 lie within a metre or two of WGS 84, and a sphere only ever stands in for it. */
function isGeocentric({ ellipsoid }: Datum): boolean {
  return /^\+a=6378137 \+(rf=298\.257|b=6356752\.3)|^\+a=(\S+) \+b=\2$/.test(ellipsoid);
}

/** As PROJ does without grids: each point takes the most accurate published shift whose area holds it. */
function shifter(datum: Datum, direction: 'forward' | 'inverse'): Transformer | undefined {
  const { shifts, ellipsoid } = datum;
  const isNull = (shift: Shift): boolean => !/[1-9]/.test(shift.parameters);
  if (shifts.length === 0 || (isGeocentric(datum) && shifts.every(isNull))) return undefined;
  const converters = shifts.map(({ parameters }) =>
    proj4(`+proj=longlat ${ellipsoid} +towgs84=${parameters}`, 'WGS84'),
  );
  const size = ({ area }: Shift): number => ((area[2] - area[0] + 360) % 360) * (area[3] - area[1]);
  const widest = shifts.indexOf(shifts.reduce((a, b) => (size(b) > size(a) ? b : a)));
  return (lon, lat) => {
    if (!Number.isFinite(lon + lat)) return [NaN, NaN];
    const index = shifts.findIndex((shift) => covers(shift, lon, lat));
    if (index < 0 && isGeocentric(datum)) return [lon, lat];
    const { x, y } = converters[index < 0 ? widest : index][direction]({ x: lon, y: lat });
    return [x, y];
  };
}

function sameDatum(a: Datum, b: Datum): boolean {
  return a.name === b.name && a.shifts[0]?.parameters === b.shifts[0]?.parameters;
}

/** Says nothing of how good the datum shift is: ask `checkDatumShift` first. */
export function transformer(from: Crs, to: Crs): Transformer {
  if (from.name === to.name) return (x, y) => [x, y];
  const key = `${from.name}\n${to.name}`;
  let transform = transformers.get(key);
  if (!transform) {
    const shifts = sameDatum(from.datum, to.datum)
      ? []
      : [shifter(from.datum, 'forward'), shifter(to.datum, 'inverse')];
    transform = [...shifts, createProjection(to.definition).project].reduce<Transformer>(
      (before, step) => (step ? (x, y) => step(...before(x, y)) : before),
      createProjection(from.definition).unproject,
    );
    transformers.set(key, transform);
  }
  return transform;
}

/**
 * Refuses, by name, a datum with no known shift, unless being wrong by that much is within `tolerance` metres
 * (a pixel, say). Gives a warning where the result is less than exact.
 */
export function checkDatumShift(from: Crs, to: Crs, tolerance = 0): string | undefined {
  if (sameDatum(from.datum, to.datum)) return undefined;
  const local = [from.datum, to.datum].filter((datum) => !isGeocentric(datum));
  const unknown = local.find((datum) => datum.shifts.length === 0);
  if (unknown) {
    const problem = `No shift is known for the datum ${unknown.name}, so positions may be ${UNSHIFTED_ERROR} m off.`;
    if (tolerance < UNSHIFTED_ERROR)
      throw unsupported(`${problem} Give its CRS with +towgs84, or convert the data first.`);
    return problem;
  }
  const rough = local.find((datum) => datum.shifts.some((shift) => shift.accuracy > 1));
  return (
    rough &&
    `The datum ${rough.name} is shifted by EPSG's Helmert parameters, not by a grid, which is good to some metres.`
  );
}
