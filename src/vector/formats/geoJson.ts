import type { Feature } from 'geojson';
import type { Item } from '../item.js';

/** GBDX's form of an item, which `toItem` takes back unchanged. */
export function toFeature(item: Item): Feature {
  return {
    type: 'Feature',
    ...(!item.idInProperties && { id: item.id }),
    geometry: item.geometry,
    properties: {
      id: item.id,
      name: item.name,
      text: item.text,
      item_type: item.itemType,
      item_date: item.itemDate,
      ingest_date: item.ingestDate,
      ingest_source: item.ingestSource,
      source: item.source,
      format: item.format,
      original_crs: item.originalCrs,
      attributes: item.attributes,
      ingest_attributes: item.ingestAttributes,
      ...(item.access && { access: item.access }),
    },
  };
}
