import type { Geometry, Position } from 'geojson';
import { badInput } from '../../base/errors.js';
import { excerpt, isRecord } from '../../base/json.js';
import { didYouMean } from '../../base/suggest.js';

export const GEOMETRY_TYPES = [
  'Point',
  'MultiPoint',
  'LineString',
  'MultiLineString',
  'Polygon',
  'MultiPolygon',
  'GeometryCollection',
] as const;

/** Of collections within collections. */
export const MAX_NESTING = 16;

function position(value: unknown): Position {
  if (Array.isArray(value) && value.length >= 2 && value.length <= 4 && value.every(Number.isFinite)) {
    return value as Position;
  }
  throw badInput(`A position is [x, y] or [x, y, z] in finite numbers, not ${excerpt(value)}.`);
}

function list<T>(value: unknown, member: (value: unknown) => T, whole: string, members: string): T[] {
  if (!Array.isArray(value)) throw badInput(`A ${whole} is a list of ${members}, not ${excerpt(value)}.`);
  if (value.length === 0) throw badInput(`The ${whole} is empty: it needs ${members}.`);
  for (const one of value) member(one);
  return value as T[];
}

function line(value: unknown): Position[] {
  const positions = list(value, position, 'line', 'positions');
  if (positions.length < 2) throw badInput(`A line needs two positions or more, not ${excerpt(value)}.`);
  return positions;
}

function ring(value: unknown): Position[] {
  const positions = list(value, position, 'ring', 'positions');
  const [first, last] = [positions[0], positions[positions.length - 1]];
  if (first[0] !== last[0] || first[1] !== last[1]) {
    throw badInput(
      `A ring is not closed: it starts at ${excerpt(first)} and ends at ${excerpt(last)}. Repeat the first position.`,
    );
  }
  if (positions.length < 4) throw badInput(`A ring needs four positions or more, not ${excerpt(value)}.`);
  return positions;
}

function polygon(value: unknown): Position[][] {
  return list(value, ring, 'Polygon', 'rings');
}

/** Checks the structure of a GeoJSON geometry, in any projection. Rings may cross themselves; nothing may be empty. */
export function checkGeometry(value: unknown, depth = 0): Geometry {
  if (!isRecord(value)) {
    throw badInput(`A geometry is an object with "type" and "coordinates", not ${excerpt(value)}.`);
  }
  const { type, coordinates } = value;
  switch (type) {
    case 'Point':
      return { type, coordinates: position(coordinates) };
    case 'MultiPoint':
      return { type, coordinates: list(coordinates, position, type, 'positions') };
    case 'LineString':
      return { type, coordinates: line(coordinates) };
    case 'MultiLineString':
      return { type, coordinates: list(coordinates, line, type, 'lines') };
    case 'Polygon':
      return { type, coordinates: polygon(coordinates) };
    case 'MultiPolygon':
      return { type, coordinates: list(coordinates, polygon, type, 'polygons') };
    case 'GeometryCollection': {
      if (depth >= MAX_NESTING) throw badInput(`Collections may nest ${MAX_NESTING} deep. Flatten this one.`);
      const members = list(value.geometries, (member) => member, type, 'geometries');
      return { type, geometries: members.map((member) => checkGeometry(member, depth + 1)) };
    }
    default: {
      const advice = didYouMean(String(type), GEOMETRY_TYPES) || ` Use one of ${GEOMETRY_TYPES.join(', ')}.`;
      throw badInput(`${excerpt(type)} is not a geometry type.${advice}`);
    }
  }
}
