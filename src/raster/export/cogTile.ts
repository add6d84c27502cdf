import { constants, deflateSync } from 'node:zlib';
import type { Window } from '../../geo/grid.js';
import { assemble, type Block } from '../block.js';
import { DATA_TYPES, isFloat, samplesIn, type DataType } from '../dataType.js';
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

/** TIFF's predictors: each sample less the one to its left; for floats, of their bytes, gathered by significance. */
function predicted(tile: Uint8Array, side: number, channels: number, dataType: DataType): Uint8Array {
  const size = DATA_TYPES[dataType].bytes;
  let bytes = tile;
  if (isFloat(dataType)) {
    bytes = new Uint8Array(tile.length);
    const count = side * channels;
    for (let row = 0; row < tile.length; row += count * size) {
      for (let byte = 0; byte < size; byte++)
        for (let i = 0, to = row + (size - 1 - byte) * count; i < count; i++)
          bytes[to + i] = tile[row + i * size + byte];
    }
  }
  const words = isFloat(dataType) ? bytes : samplesIn(bytes, dataType);
  const rowLength = words.length / side;
  for (let row = 0; row < words.length; row += rowLength)
    for (let i = row + rowLength - 1; i >= row + channels; i--) words[i] -= words[i - channels];
  return bytes;
}

export async function cogTile(layer: Layer, { window, side, quarters }: CogTileArguments): Promise<CogTile> {
  const { description } = layer;
  const { dataType, bands, palette } = description;
  const block = quarters
    ? assemble(window, quarters, bands.length, dataType)
    : await layer.at(1).read(window, allBands(description));
  const deflate = (bytes: Uint8Array): Uint8Array => deflateSync(bytes, { strategy: constants.Z_RLE });
  return {
    image: deflate(predicted(tileSamples(block, side, description), side, bands.length, dataType)),
    mask: needsMaskBand(description) ? deflate(maskBits(block, side)) : undefined,
    half: reduceBlock(block, 2, dataType, palette !== undefined),
  };
}
