import type { Geometry, Position } from 'geojson';
import { partsOf, pathsOf, signedArea } from '../../geo/geometry/parts.js';
import type { IndexField } from '../indices.js';
import type { Item } from '../item.js';
import { flatRow } from './flat.js';

const spatialReference = { wkid: 4326 };

const GEOMETRY_TYPES: Record<string, string> = {
  Point: 'esriGeometryPoint',
  MultiPoint: 'esriGeometryMultipoint',
  LineString: 'esriGeometryPolyline',
  MultiLineString: 'esriGeometryPolyline',
  Polygon: 'esriGeometryPolygon',
  MultiPolygon: 'esriGeometryPolygon',
};

const FIELD_TYPES: Record<string, string> = {
  text: 'esriFieldTypeString',
  number: 'esriFieldTypeDouble',
  date: 'esriFieldTypeDate',
};

/** ESRI tells a shell from a hole by its direction alone: shells run clockwise. */
function wound(ring: Position[], index: number): Position[] {
  return signedArea(ring) > 0 === (index === 0) ? ring.toReversed() : ring;
}

/** ESRI has no collections, so of a mixed one only the parts of the highest dimension are kept. */
function esriGeometry(geometry: Geometry): object {
  if (geometry.type === 'Point') {
    const [x, y, z] = geometry.coordinates;
    return { x, y, ...(z !== undefined && { z }), spatialReference };
  }
  const { points, lines, polygons } = partsOf(geometry);
  const hasZ = pathsOf(geometry).every((path) => path.every((position) => position.length > 2));
  const rest = { ...(hasZ && { hasZ }), spatialReference };
  if (polygons.length > 0) return { rings: polygons.flatMap((rings) => rings.map(wound)), ...rest };
  return lines.length > 0 ? { paths: lines, ...rest } : { points, ...rest };
}

export function toEsriFeature(item: Item): object {
  const dates = { item_date: Date.parse(item.itemDate), ingest_date: Date.parse(item.ingestDate) };
  return {
    geometry: esriGeometry(item.geometry),
    attributes: { ...Object.fromEntries(flatRow(item)), ...dates },
  };
}

/** A feature set but for its features. It declares a geometry type only where the items share one. */
export function esriHeader(columns: IndexField[], geomTypes: string[]): object {
  const types = [...new Set(geomTypes.map((type) => GEOMETRY_TYPES[type]))];
  return {
    geometryType: types.length === 1 ? types[0] : undefined,
    spatialReference,
    fields: columns.map(({ name, type }) => ({ name, alias: name, type: FIELD_TYPES[type] })),
  };
}
