import { WGS84 } from '../geo/crs.js';
import { boundsOfPaths, type BBox } from '../geo/geometry/bounds.js';
import { coveringWindow, cropGrid, inverseOf, whole, type Grid } from '../geo/grid.js';
import { boundsIn, wrapDegrees } from '../geo/outline.js';
import { unwrap } from '../geo/placement.js';
import type { Description } from '../raster/description.js';
import type { Builder } from '../raster/graph/builder.js';
import type { Image } from '../raster/graph/image.js';
import { warpTo } from '../raster/operators/warpTo.js';
import { union } from '../raster/warp/overlap.js';
import { targetGrid, type Target } from '../raster/warp/targetGrid.js';
import type { Resampling } from '../raster/warp/warp.js';
import type { Catalog } from './catalog.js';
import { elevationOver } from './elevation.js';

export interface OrthoOptions extends Target {
  resampling?: Resampling;
  /** Exactly this grid. */
  grid?: Grid;
  /** The pixels of this grid, wherever the image lies, so that the parts of a strip join without a second resampling. */
  lattice?: Grid;
}

/** The ground is not read until pixels are, so it may be at any height that the RPCs were made for. */
function heightsOf({ model }: Description): number[] {
  return model?.kind === 'rpc' ? [-1, 1].map((side) => model.offsets[4] + side * model.scales[4]) : [];
}

function cornersAt(
  input: Description,
  { crs, transform }: Grid,
  heights: (number | undefined)[],
): number[][] {
  return heights
    .map((height) => boundsIn(input, crs!, height))
    .flatMap(([west, south, east, north]: BBox) => {
      const turn = unwrap(west, transform[0], crs!.period) - west;
      return [
        [west + turn, south],
        [east + turn, north],
      ];
    });
}

/** An image on a map grid. One with RPCs is laid on the catalog's elevation models, where there are any. */
export async function orthorectified(
  catalog: Catalog,
  graphs: Builder,
  image: Image,
  options: OrthoOptions,
): Promise<Image> {
  const input = image.description;
  let grid = options.grid ?? options.lattice ?? targetGrid(input, options);
  const heights = grid.crs ? heightsOf(input) : [];
  const degrees =
    heights.length > 0 && boundsOfPaths([cornersAt(input, targetGrid(input, { crs: WGS84.name }), heights)]);
  const elevation = degrees ? await elevationOver(catalog, graphs, wrapDegrees(degrees)) : null;

  if (!options.grid && (options.lattice || (elevation && !options.matrix))) {
    const toPixel = inverseOf(grid.transform);
    const covered = coveringWindow(
      boundsOfPaths([
        cornersAt(input, grid, elevation ? heights : [undefined]).map(([x, y]) => toPixel(x, y)),
      ]),
    );
    grid = cropGrid(grid, options.lattice ? covered : union([covered, whole(grid)]));
  }
  if (grid === input.grid) return image;
  return graphs.apply(
    warpTo,
    { grid, resampling: options.resampling ?? 'BILINEAR' },
    image,
    ...(elevation ? [elevation] : []),
  );
}
