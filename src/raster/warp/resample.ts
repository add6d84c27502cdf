import { alignedWindow, area, intersect, type Grid } from '../../geo/grid.js';
import { pixelMapping } from '../../geo/placement.js';
import { assemble, maskedBlock } from '../block.js';
import { shifted, type Layer, type Raster } from '../raster.js';
import { ratioOf, reachOf, shrinkOf } from './overlap.js';
import { meshOf } from './positions.js';
import { levelOf, scaleOf } from './reduce.js';
import { terrainLocator } from './terrain.js';
import { warp, type Resampling } from './warp.js';

/** Beyond this, the source is averaged down first. */
const WIDEST_KERNEL = 16;

export interface ResampleOptions {
  resampling?: Resampling;
  /**
   * Gives gdalwarp's pixels, with kernels as wide as the reduction. Otherwise the source is first brought within a
   * factor of two, by overviews and box means, and the plain kernel is used: much quicker, and as good to look at.
   */
  exact?: boolean;
  /** Heights on the output grid, for a source with RPCs. */
  elevation?: Raster;
}

/** A layer's pixels on any grid, from its coarsest level that suffices. */
export function resampled(
  layer: Layer,
  grid: Grid,
  { resampling = 'BILINEAR', exact = false, elevation }: ResampleOptions = {},
): Raster {
  const { description } = layer;
  const { dataType, palette } = description;
  const model = grid.crs ? description.model : undefined;
  const reach = elevation
    ? { x: 0, y: 0, width: grid.width, height: grid.height }
    : reachOf(description, grid);
  if (!reach)
    return {
      grid,
      dataType,
      read: (window, bands) => Promise.resolve(maskedBlock(window, bands.length, dataType)),
    };

  const ratio = ratioOf(description, grid, reach);
  const widens = exact && ratio / scaleOf(layer.at(ratio), layer) <= WIDEST_KERNEL;
  const source = widens ? layer.at(ratio) : levelOf(layer, ratio);
  const aligned = alignedWindow(source.grid, grid);
  if (
    aligned &&
    intersect(aligned, { ...source.grid, x: 0, y: 0 }) &&
    !(grid.crs?.period && (aligned.x < 0 || aligned.x + aligned.width > source.grid.width))
  ) {
    return shifted(source, aligned, grid);
  }

  const placement = { grid: source.grid, model };
  const mapping = pixelMapping(grid, placement);
  const warped = warp(source, grid, {
    resampling: palette ? 'NEAREST' : resampling,
    shrink: exact ? shrinkOf(placement, grid) : undefined,
    locate:
      elevation && model?.kind === 'rpc'
        ? terrainLocator(model, source.grid, grid, elevation)
        : (window, offset) => meshOf(mapping, window, offset),
  });
  return {
    grid,
    dataType,
    async read(window, bands) {
      const inside = intersect(window, reach);
      if (inside && area(inside) === area(window)) return warped.read(window, bands);
      return assemble(
        window,
        inside ? [[inside, await warped.read(inside, bands)]] : [],
        bands.length,
        dataType,
      );
    },
  };
}

/** A layer on another grid, for the eye: in a tile, a thumbnail or an overview. */
export function viewOn(layer: Layer, grid: Grid): Raster {
  return layer.on?.(grid) ?? resampled(layer, grid);
}
