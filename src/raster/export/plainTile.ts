import { intersect, resizeGrid, square, whole, type Size } from '../../geo/grid.js';
import type { Block } from '../block.js';
import { allBands, type Description } from '../description.js';
import type { Layer } from '../raster.js';
import { viewOn } from '../warp/resample.js';
import { needsMaskBand } from './tiffHeader.js';
import { maskBits, tileSamples } from './tileBytes.js';

export interface PlainTileArguments {
  level: Size;
  column: number;
  row: number;
  side: number;
}

/** An uncompressed tile, and after it its mask where the image needs one. */
export function plainBytes(block: Block, side: number, description: Description): Uint8Array {
  const samples = tileSamples(block, side, description);
  return needsMaskBand(description) ? Buffer.concat([samples, maskBits(block, side)]) : samples;
}

export async function plainTile(
  layer: Layer,
  { level, column, row, side }: PlainTileArguments,
): Promise<Uint8Array> {
  const { description } = layer;
  const full = level.width === description.grid.width && level.height === description.grid.height;
  const raster = full ? layer.at(1) : viewOn(layer, resizeGrid(description.grid, level));
  const window = intersect({ x: column * side, y: row * side, ...square(side) }, whole(level))!;
  return plainBytes(await raster.read(window, allBands(description)), side, description);
}
