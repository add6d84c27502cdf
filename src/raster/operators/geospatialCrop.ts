import { z } from 'zod';
import { parseGeometry } from '../../geo/geometry/parse.js';
import { givenCrs, placeArea } from '../area.js';
import { macro } from '../graph/operator.js';
import { crop } from './crop.js';

export const geospatialCrop = macro({
  name: 'GeospatialCrop',
  description:
    'Crops to the bounds of a geometry, in WKT or GeoJSON, whose coordinates are in `crs` (EPSG:4326).',
  parameters: { geospatialWKT: z.string(), crs: z.string().optional() },
  expand: ({ geospatialWKT, crs }, [input], graphs) =>
    graphs.apply(
      crop,
      placeArea(input.description, parseGeometry(geospatialWKT), givenCrs(input.description, crs)).window,
      input,
    ),
});
