import type { Window } from '../../geo/grid.js';
import { assemble, type Block } from '../block.js';
import { deflate } from '../codecs/deflate.js';
import { allBands } from '../description.js';
import type { Layer } from '../raster.js';
import { reduceBlock } from '../warp/reduce.js';
import { needsMaskBand } from './tiffHeader.js';
import { maskBits, tileSamples } from './tileBytes.js';

export interface CogTileArguments {
  /** In the pixels of the tile's level. */
  window: Window;
  side: number;
  /** For an overview: its pixels, as the tiles below it left them. */
  quarters?: [Window, Block][];
}

export interface CogTile {
  image: Uint8Array;
  mask?: Uint8Array;
  /** Its share of the next overview. */
  half: Block;
}

export async function cogTile(layer: Layer, { window, side, quarters }: CogTileArguments): Promise<CogTile> {
  const { description } = layer;
  const { dataType, bands, palette } = description;
  const block = quarters
    ? assemble(window, quarters, bands.length, dataType)
    : await layer.at(1).read(window, allBands(description));

  return {
    image: deflate(tileSamples(block, side, description, true)),
    mask: needsMaskBand(description) ? deflate(maskBits(block, side)) : undefined,
    half: reduceBlock(block, 2, dataType, palette !== undefined),
  };
}
