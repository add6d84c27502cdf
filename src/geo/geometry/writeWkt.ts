import type { Geometry, Position } from 'geojson';
import { pathsOf } from './parts.js';

type Coordinates = Position | Coordinates[];

/** Heights are written where every position has one. */
export function writeWkt(geometry: Geometry): string {
  const axes = pathsOf(geometry).every((path) => path.every((position) => position.length > 2)) ? 3 : 2;
  const nested = (coordinates: Coordinates): string =>
    typeof coordinates[0] === 'number'
      ? (coordinates as Position).slice(0, axes).join(' ')
      : `(${(coordinates as Coordinates[]).map(nested).join(',')})`;

  function tagged(one: Geometry): string {
    const tag = `${one.type.toUpperCase()}${axes === 3 ? ' Z ' : ' '}`;
    if (one.type === 'GeometryCollection') return `${tag}(${one.geometries.map(tagged).join(',')})`;
    if (one.type === 'Point') return tag + nested([one.coordinates]);
    return (
      tag + nested(one.type === 'MultiPoint' ? one.coordinates.map((point) => [point]) : one.coordinates)
    );
  }
  return tagged(geometry);
}
