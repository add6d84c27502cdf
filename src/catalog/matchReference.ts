import { badInput } from '../base/errors.js';
import { WEB_MERCATOR } from '../geo/crs.js';
import { footprintOf, suggestGrid } from '../geo/outline.js';
import { pixelSize } from '../geo/grid.js';
import { zoomOf } from '../geo/tiles.js';
import { isPlaced } from '../geo/placement.js';
import type { Image } from '../raster/graph/image.js';
import { geospatialCrop } from '../raster/operators/geospatialCrop.js';
import type { Images } from './library.js';
import { basemapRead } from './operators/basemapRead.js';
import { browseRead } from './operators/browseRead.js';

/** A histogram needs no more of the basemap than this many pixels a side; nor is any zoom beyond this sure to be there. */
const SIDE = 512;
const FINEST_ZOOM = 17;

/** What an image's histogram is matched to when no reference is named: the basemap under it, else its record's browse image. */
export async function defaultReference(images: Images, { description }: Image): Promise<Image> {
  if (Object.keys(images.basemaps).length > 0 && isPlaced(description)) {
    const grid = suggestGrid(description, WEB_MERCATOR);
    const zoom = Math.floor(zoomOf((pixelSize(grid)[0] * Math.max(grid.width, grid.height)) / SIDE));
    const basemap = await images.apply(basemapRead, { zoom: Math.max(0, Math.min(FINEST_ZOOM, zoom)) });
    return images.apply(geospatialCrop, { geospatialWKT: JSON.stringify(footprintOf(description)) }, basemap);
  }
  if (description.record !== undefined) return images.apply(browseRead, { id: description.record });
  throw badInput('MATCH needs an image to match, and this one has no basemap or record. Give "reference".');
}
