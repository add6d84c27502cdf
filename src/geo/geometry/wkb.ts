import type { Geometry, Position } from 'geojson';
import { pathsOf } from './parts.js';

/** In the order of their WKB codes, from 1. */
const TYPES = [
  'Point',
  'LineString',
  'Polygon',
  'MultiPoint',
  'MultiLineString',
  'MultiPolygon',
  'GeometryCollection',
] as const;

/** ISO's addition to the code, by the number of axes. */
const AXES_CODE = [0, 0, 0, 1000, 3000];

type Coordinates = Position | Coordinates[];

// Shared by all calls: a bulk load encodes millions of small shapes.
let scratch = Buffer.alloc(1 << 16);
let view = new DataView(scratch.buffer);
let offset = 0;

function reserve(bytes: number): void {
  if (offset + bytes <= scratch.length) return;
  const larger = Buffer.alloc(2 * (offset + bytes));
  scratch.copy(larger);
  [scratch, view] = [larger, new DataView(larger.buffer)];
}

function writeCount(count: number): void {
  reserve(4);
  view.setUint32(offset, count, true);
  offset += 4;
}

function writeHeader(code: number, axes: number): void {
  reserve(1);
  scratch[offset++] = 1;
  writeCount(code + AXES_CODE[axes]);
}

/** `code` is 1 for a position, 2 for a path, 3 for rings, and 3 more for several of those. */
function writeBody(code: number, coordinates: Coordinates, axes: number): void {
  if (code === 1) {
    reserve(8 * axes);
    for (let axis = 0; axis < axes; axis++, offset += 8) {
      view.setFloat64(offset, axis < coordinates.length ? (coordinates as Position)[axis] : NaN, true);
    }
    return;
  }
  writeCount(coordinates.length);
  for (const member of coordinates as Coordinates[]) {
    if (code > 3) writeHeader(code - 3, axes);
    writeBody(code > 3 ? code - 3 : code - 1, member, axes);
  }
}

function write(geometry: Geometry, axes: number): void {
  const code = TYPES.indexOf(geometry.type) + 1;
  writeHeader(code, axes);
  if (geometry.type !== 'GeometryCollection') return writeBody(code, geometry.coordinates, axes);
  writeCount(geometry.geometries.length);
  for (const member of geometry.geometries) write(member, axes);
}

/** Little-endian ISO WKB in base64. Where only some positions have a height, the others get NaN. */
export function encodeWkb(geometry: Geometry): string {
  let axes = 2;
  for (const path of pathsOf(geometry)) for (const position of path) axes = Math.max(axes, position.length);
  offset = 0;
  write(geometry, axes);
  return scratch.toString('base64', 0, offset);
}

/** Reads what `encodeWkb` wrote. */
export function decodeWkb(base64: string): Geometry {
  const bytes = Buffer.from(base64, 'base64');
  const axes = Math.max(2, AXES_CODE.indexOf(Math.floor(bytes.readUInt32LE(1) / 1000) * 1000));
  let at = 0;

  function list<T>(member: () => T): T[] {
    const members: T[] = [];
    for (let count = bytes.readUInt32LE((at += 4) - 4); count > 0; count--) members.push(member());
    return members;
  }

  function header(): number {
    return bytes.readUInt32LE((at += 5) - 4) % 1000;
  }

  function body(code: number): Coordinates {
    if (code > 1) return list(() => body(code > 3 ? header() : code - 1));
    const position = [bytes.readDoubleLE(at), bytes.readDoubleLE(at + 8)];
    for (let axis = 2; axis < axes; axis++) {
      const value = bytes.readDoubleLE(at + 8 * axis);
      if (!Number.isNaN(value)) position.push(value);
    }
    at += 8 * axes;
    return position;
  }

  function geometry(): Geometry {
    const code = header();
    const type = TYPES[code - 1];
    if (type === 'GeometryCollection') return { type, geometries: list(geometry) };
    return { type, coordinates: body(code) } as Geometry;
  }

  return geometry();
}
