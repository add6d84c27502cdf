import { z } from 'zod';
import { notFound } from '../../base/errors.js';
import { boxGeometry, checkLonLatBox, parseBBox } from '../../geo/geometry/bounds.js';
import { macro, NO_INPUTS } from '../../raster/graph/operator.js';
import { geospatialCrop } from '../../raster/operators/geospatialCrop.js';
import { elevationOver } from '../elevation.js';
import { withCatalog } from './products.js';

export const demRead = macro({
  name: 'DemRead',
  description:
    "Elevation over a box in degrees, mosaicked from the catalog's elevation models with the finest on top.",
  parameters: { bbox: z.array(z.number()) },
  inputs: NO_INPUTS,
  async expand(given, _inputs, graphs) {
    const bbox = parseBBox(given.bbox);
    checkLonLatBox(bbox);
    const elevation = await elevationOver(withCatalog(graphs).catalog, graphs, bbox);
    if (!elevation)
      throw notFound(
        `No elevation model covers [${bbox.join(', ')}]. Serve an SRTM .hgt file, or a GeoTIFF with DEM, DSM or DTM in its name.`,
      );
    return graphs.apply(geospatialCrop, { geospatialWKT: JSON.stringify(boxGeometry(bbox)) }, elevation);
  },
});
