import type { Geometry, Position } from 'geojson';
import { badSource, type SwathError } from '../../../base/errors.js';
import { nestRings } from './rings.js';

/** A type is one of these, plus 10 where it has Z (and perhaps M) or 20 where it has M alone. */
const [POINT, LINE, POLYGON, MULTIPOINT] = [1, 3, 5, 8];
const MULTIPATCH = 31;
const TYPES = new Set([POINT, LINE, POLYGON, MULTIPOINT].flatMap((type) => [type, type + 10, type + 20]));
/** A multipatch's kinds of part. The others are rings of a face that an earlier part began. */
const [TRIANGLE_STRIP, TRIANGLE_FAN, OUTER_RING, FIRST_RING] = [0, 1, 2, 4];
/** The type and the bounding box come before the counts. */
const COUNTS = 36;

function damaged(): SwathError {
  return badSource('The shape is damaged: its counts do not fit its length.');
}

function empty(): SwathError {
  return badSource('It has no geometry (a null or empty shape).');
}

/** `z` is where the heights start, or 0. Measures are not coordinates, and are left out. */
function readPositions(view: DataView, xy: number, z: number, from: number, to: number): Position[] {
  const positions = new Array<Position>(to - from);
  for (let i = from; i < to; i++) {
    const x = view.getFloat64(xy + i * 16, true);
    const y = view.getFloat64(xy + i * 16 + 8, true);
    if (!(Math.abs(x) < 1e38 && Math.abs(y) < 1e38)) throw badSource(`[${x}, ${y}] is not a position.`);
    const height = z ? view.getFloat64(z + i * 8, true) : NaN;
    positions[i - from] = Math.abs(height) < 1e38 ? [x, y, height] : [x, y];
  }
  return positions;
}

function closed(ring: Position[]): Position[] {
  const [first, last] = [ring[0], ring[ring.length - 1]];
  if (first && (first[0] !== last[0] || first[1] !== last[1])) ring.push(first);
  return ring;
}

function lines(parts: Position[][]): Geometry {
  const paths = parts.filter((path) => path.length >= 2);
  if (paths.length === 0) throw badSource('The line has fewer than two points.');
  if (paths.length === 1) return { type: 'LineString', coordinates: paths[0] };
  return { type: 'MultiLineString', coordinates: paths };
}

function polygons(parts: Position[][]): Geometry {
  const rings = parts.filter((ring) => closed(ring).length >= 4);
  if (rings.length === 0) throw badSource('The polygon has fewer than three corners.');
  const nested = nestRings(rings);
  if (nested.length === 1) return { type: 'Polygon', coordinates: nested[0] };
  return { type: 'MultiPolygon', coordinates: nested };
}

function patches(parts: Position[][], kindOf: (part: number) => number): Geometry {
  const faces: Position[][][] = [];
  let face: Position[][] | undefined;
  parts.forEach((part, index) => {
    const kind = kindOf(index);
    if (kind === TRIANGLE_STRIP || kind === TRIANGLE_FAN) {
      for (let i = 2; i < part.length; i++) {
        const first = part[kind === TRIANGLE_FAN ? 0 : i - 2];
        faces.push([[first, part[i - 1], part[i], first]]);
      }
      face = undefined;
    } else if (closed(part).length >= 4) {
      const begins = kind === OUTER_RING || kind === FIRST_RING;
      if (face && !begins) face.push(part);
      else faces.push([part]);
      if (begins) face = faces.at(-1);
    }
  });
  if (faces.length === 0) throw empty();
  return { type: 'MultiPolygon', coordinates: faces };
}

/** The content of one `.shp` record. Throws where it holds no usable shape. */
export function readShape(view: DataView, start: number, length: number): Geometry {
  const type = length >= 4 ? view.getInt32(start, true) : 0;
  if (type === 0) throw empty();
  if (!TYPES.has(type) && type !== MULTIPATCH) throw badSource(`${type} is not a shape type.`);
  const kind = type === MULTIPATCH ? MULTIPATCH : type % 10;
  const hasZ = type === MULTIPATCH || (type > 10 && type < 20);
  if (length < (kind === POINT ? 20 : kind === MULTIPOINT ? 40 : 44)) throw damaged();
  if (kind === POINT) {
    const [coordinates] = readPositions(view, start + 4, hasZ && length >= 28 ? start + 20 : 0, 0, 1);
    return { type: 'Point', coordinates };
  }

  const partCount = kind === MULTIPOINT ? 0 : view.getUint32(start + COUNTS, true);
  const firsts = start + COUNTS + (kind === MULTIPOINT ? 4 : 8);
  const count = view.getUint32(firsts - 4, true);
  const xy = firsts + partCount * (kind === MULTIPATCH ? 8 : 4);
  if (xy + count * 16 > start + length) throw damaged();
  if (count === 0) throw empty();
  // The heights follow their own range.
  const heights = xy + count * 16 + 16;
  const z = hasZ && heights + count * 8 <= start + length ? heights : 0;
  if (kind === MULTIPOINT) return { type: 'MultiPoint', coordinates: readPositions(view, xy, z, 0, count) };

  const parts: Position[][] = [];
  for (let part = 0; part < partCount; part++) {
    const from = view.getUint32(firsts + part * 4, true);
    const to = part + 1 < partCount ? view.getUint32(firsts + part * 4 + 4, true) : count;
    if (from > to || to > count) throw damaged();
    parts.push(readPositions(view, xy, z, from, to));
  }
  if (kind === MULTIPATCH)
    return patches(parts, (part) => view.getInt32(firsts + (partCount + part) * 4, true));
  return kind === LINE ? lines(parts) : polygons(parts);
}
