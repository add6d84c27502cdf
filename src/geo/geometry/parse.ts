import type { Geometry } from 'geojson';
import { badInput } from '../../base/errors.js';
import { isRecord, parseJson } from '../../base/json.js';
import { checkGeometry } from './check.js';
import { readWkt } from './wkt.js';

function geometryOf(feature: unknown): unknown {
  if (!isRecord(feature) || feature.type !== 'Feature') return feature;
  if (feature.geometry == null) throw badInput('The Feature has no geometry.');
  return feature.geometry;
}

/**
 * A checked geometry, in any projection, from a GeoJSON geometry, Feature or FeatureCollection (an object or its
 * text) or from WKT. Several features become a GeometryCollection.
 */
export function parseGeometry(input: unknown): Geometry {
  if (typeof input === 'string') {
    const text = input.trim();
    if (!text.startsWith('{')) return checkGeometry(readWkt(input));
    return parseGeometry(parseJson(text, 'The geometry'));
  }
  if (isRecord(input) && input.type === 'FeatureCollection') {
    if (!Array.isArray(input.features) || input.features.length === 0) {
      throw badInput('The FeatureCollection has no features.');
    }
    const geometries = input.features.map(geometryOf);
    return checkGeometry(geometries.length > 1 ? { type: 'GeometryCollection', geometries } : geometries[0]);
  }
  return checkGeometry(geometryOf(input));
}
