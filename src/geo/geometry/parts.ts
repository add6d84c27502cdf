import type { Geometry, Position } from 'geojson';

/** A geometry taken apart by dimension, whatever its type. */
export interface Parts {
  points: Position[];
  lines: Position[][];
  /** Each is its outer ring, then its holes. */
  polygons: Position[][][];
}

export function partsOf(geometry: Geometry, parts: Parts = { points: [], lines: [], polygons: [] }): Parts {
  switch (geometry.type) {
    case 'Point':
      parts.points.push(geometry.coordinates);
      break;
    case 'MultiPoint':
      for (const point of geometry.coordinates) parts.points.push(point);
      break;
    case 'LineString':
      parts.lines.push(geometry.coordinates);
      break;
    case 'MultiLineString':
      for (const line of geometry.coordinates) parts.lines.push(line);
      break;
    case 'Polygon':
      parts.polygons.push(geometry.coordinates);
      break;
    case 'MultiPolygon':
      for (const polygon of geometry.coordinates) parts.polygons.push(polygon);
      break;
    case 'GeometryCollection':
      for (const member of geometry.geometries) partsOf(member, parts);
  }
  return parts;
}

/** Every line and ring, and every point as a path of one position. */
export function pathsOf(geometry: Geometry): Position[][] {
  if (geometry.type === 'Polygon') return geometry.coordinates;
  const { points, lines, polygons } = partsOf(geometry);
  return [...points.map((point) => [point]), ...lines, ...polygons.flat()];
}

export function vertexCount(geometry: Geometry): number {
  return pathsOf(geometry).reduce((count, path) => count + path.length, 0);
}

/** A copy with every position replaced, as for a change of projection. */
export function mapPositions(geometry: Geometry, change: (position: Position) => Position): Geometry {
  const path = (positions: Position[]): Position[] => positions.map((position) => change(position));
  switch (geometry.type) {
    case 'Point':
      return { type: geometry.type, coordinates: change(geometry.coordinates) };
    case 'MultiPoint':
    case 'LineString':
      return { type: geometry.type, coordinates: path(geometry.coordinates) };
    case 'MultiLineString':
    case 'Polygon':
      return { type: geometry.type, coordinates: geometry.coordinates.map(path) };
    case 'MultiPolygon':
      return { type: geometry.type, coordinates: geometry.coordinates.map((rings) => rings.map(path)) };
    case 'GeometryCollection':
      return { type: geometry.type, geometries: geometry.geometries.map((one) => mapPositions(one, change)) };
  }
}

/** Positive where the ring runs anticlockwise, with y upwards. */
export function signedArea(ring: Position[]): number {
  const [x0, y0] = ring[0];
  let twice = 0;
  for (let i = 2; i < ring.length; i++) {
    twice += (ring[i - 1][0] - x0) * (ring[i][1] - y0) - (ring[i][0] - x0) * (ring[i - 1][1] - y0);
  }
  return twice / 2;
}
