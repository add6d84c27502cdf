import { lonLatBounds } from '../geo/geometry/bounds.js';
import { FORMATS } from '../raster/export/formats.js';
import type { CatalogRecord } from './record.js';

const EXTENSIONS: Record<string, string> = {
  'eo:': 'https://stac-extensions.github.io/eo/v1.1.0/schema.json',
  'view:': 'https://stac-extensions.github.io/view/v1.0.0/schema.json',
};

/** A STAC 1.0 item. It must have a time, so a file that has none gets the time that it was catalogued. */
export function stacItem(
  { id, product, footprint, ordered, catalogedAt }: CatalogRecord,
  links: { image: string; browse: string },
): object {
  const { cloudCover, sunAzimuth, sunElevation, offNadirAngle, multiResolution, groundSampleDistanceMeters } =
    product.properties;
  const given = Object.entries({
    datetime: product.acquiredAt ?? catalogedAt,
    created: catalogedAt,
    platform: product.sensor?.toLowerCase(),
    gsd: multiResolution ?? groundSampleDistanceMeters,
    'eo:cloud_cover': cloudCover,
    'view:sun_azimuth': sunAzimuth,
    'view:sun_elevation': sunElevation,
    'view:off_nadir': offNadirAngle,
  }).filter(([, value]) => value !== undefined);
  return {
    type: 'Feature',
    stac_version: '1.0.0',
    stac_extensions: Object.entries(EXTENSIONS).flatMap(([prefix, schema]) =>
      given.some(([name]) => name.startsWith(prefix)) ? [schema] : [],
    ),
    id,
    geometry: footprint,
    bbox: lonLatBounds(footprint),
    properties: Object.fromEntries(given),
    links: [],
    assets: {
      thumbnail: { href: links.browse, type: FORMATS.PNG.mediaType, roles: ['thumbnail'] },
      ...(ordered && { image: { href: links.image, type: FORMATS.GEOTIFF.mediaType, roles: ['data'] } }),
    },
  };
}
