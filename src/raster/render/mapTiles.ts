import { WEB_MERCATOR, WGS84 } from '../../geo/crs.js';
import { area, intersect, pixelSize, whole } from '../../geo/grid.js';
import { boundsIn, MERCATOR_LATITUDE, suggestGrid } from '../../geo/outline.js';
import { unwrap } from '../../geo/placement.js';
import { MAX_ZOOM, tileGrid, zoomOf, type TileAddress } from '../../geo/tiles.js';
import { sourcePixels, type Description } from '../description.js';
import { ratioOf, windowsOf } from '../warp/overlap.js';

/** About how many source pixels a tile reads; 0 where it lies outside the image's bounds. */
export function tileCost(description: Description, address: TileAddress): number {
  const grid = tileGrid(address);
  const window = windowsOf(description, grid)
    .map((covered) => intersect(covered, whole(grid)))
    .find(Boolean);
  if (!window) return 0;
  return sourcePixels(
    description,
    Math.min(area(description.grid), area(window) * ratioOf(description, grid, window) ** 2),
    area(grid),
  );
}

export function tileJson(description: Description, template: string): object {
  const [west, south, east, north] = boundsIn(description, WGS84);
  const [lower, upper] = [south, north].map((lat) =>
    Math.max(-MERCATOR_LATITUDE, Math.min(MERCATOR_LATITUDE, lat)),
  );
  const grid = suggestGrid(description, WEB_MERCATOR);
  const zoom = (pixels: number): number =>
    Math.max(0, Math.min(MAX_ZOOM, Math.ceil(zoomOf(pixelSize(grid)[0] * pixels) - 1e-6)));
  return {
    tilejson: '3.0.0',
    scheme: 'xyz',
    tiles: [template],
    // TileJSON's bounds may not cross the antimeridian.
    bounds: west < -180 || east > 180 ? [-180, lower, 180, upper] : [west, lower, east, upper],
    center: [
      unwrap((west + east) / 2, 0, 360),
      (lower + upper) / 2,
      Math.min(zoom(1), zoom(Math.max(grid.width, grid.height) / 256)),
    ],
    minzoom: 0,
    maxzoom: zoom(1),
  };
}
