import type { Geometry } from 'geojson';
import { badInput } from '../base/errors.js';
import { parseCrs, WGS84, type Crs } from '../geo/crs.js';
import { boundsOf, boxGeometry, type BBox } from '../geo/geometry/bounds.js';
import type { Parts } from '../geo/geometry/parts.js';
import { extentOf, intersect, pixelSize, whole, type Window } from '../geo/grid.js';
import { boundsIn, wrapDegrees } from '../geo/outline.js';
import { pixelShaper, windowOfShape } from '../geo/pixelShape.js';
import { crsOf, isPlaced } from '../geo/placement.js';
import { checkDatumShift } from '../geo/transformer.js';
import type { Description } from './description.js';

export function metresPerPixel({ grid }: Description): number {
  return grid.crs ? Math.min(...pixelSize(grid)) * grid.crs.metresPerUnit : 0;
}

/** The CRS that a user's coordinates are in: `name`, else EPSG:4326. An image with no CRS takes its own coordinates. */
export function givenCrs(description: Description, name?: string | null): Crs | null {
  if (name == null && !isPlaced(description)) return null;
  const crs = name == null ? WGS84 : parseCrs(name);
  checkDatumShift(crs, crsOf(description), metresPerPixel(description));
  return crs;
}

/** Bounds as users see them. In degrees, west lies beyond east across the antimeridian. */
export function shownBounds(description: Description, crs: Crs | null): BBox {
  const bounds = crs ? boundsIn(description, crs) : extentOf(description.grid);
  if (!crs?.geographic) return bounds;
  // A grid of points on the antimeridian overhangs it by half a pixel, and does not cross it.
  const slack = description.grid.crs?.geographic ? pixelSize(description.grid)[0] : 1e-9;
  return bounds[0] < -180 - slack || bounds[2] > 180 + slack ? wrapDegrees(bounds) : bounds;
}

export function boxShape(box: BBox, crs: Crs | null): Geometry {
  if (box[0] > box[2] && !crs?.geographic)
    throw badInput(
      `The box [${box.join(', ')}] has its minX beyond its maxX. The order is [minX, minY, maxX, maxY].`,
    );
  return boxGeometry(box);
}

/** A geometry in an image's pixels, and the window of the image that covers it. Throws, with both extents, where they do not meet. */
export function placeArea(
  description: Description,
  geometry: Geometry,
  crs: Crs | null,
): { shape: Parts; window: Window } {
  const shape = pixelShaper(description, crs)(geometry);
  const covering = windowOfShape(shape);
  const window = covering && intersect(covering, whole(description.grid));
  if (window) return { shape, window };
  const bounds = boundsOf(geometry);
  const text = (box: BBox): string => `[${box.map((value) => Number(value.toPrecision(9))).join(', ')}]`;
  const hint = crs?.geographic
    ? 'Longitude comes first, and other coordinates need "fromProj".'
    : 'Check "fromProj".';
  throw badInput(
    `The area ${text(bounds)} misses the image, which covers ${text(shownBounds(description, crs))}${crs ? ` in ${crs.name}` : ''}. ${hint}`,
  );
}
