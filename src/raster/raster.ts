import { area, intersect, whole, type Grid, type Window } from '../geo/grid.js';
import { assemble, type Block } from './block.js';
import type { DataType } from './dataType.js';
import type { Description } from './description.js';
import type { Term } from './formula/term.js';
import type { Curve } from './render/tone.js';

/** Pixels on one grid, computed when they are asked for. */
export interface Raster {
  grid: Grid;
  dataType: DataType;
  /** `window` lies inside the grid. Only the bands named are computed. */
  read: (window: Window, bands: number[]) => Promise<Block>;
  /** Where each band is arithmetic on another raster's, so that the next such step can join the same pass. */
  formulas?: { input: Raster; terms: Term[] };
}

/** A node of a graph, opened in a worker. */
export interface Layer {
  description: Description;
  /** The coarsest level that is cheap to get, whose pixels are at most `scale` times as large as its own. */
  at(scale: number): Raster;
  /** Where it has a better way to be shown on another grid than resampling its own pixels. */
  on?: (grid: Grid) => Raster;
  /** Of a displayed image: how its first band's values became colours. */
  legend?: () => Promise<{ curve: Curve; tables: Uint8Array[] }>;
}

/** Reads any window; what lies outside the raster is masked. */
export async function readPadded(raster: Raster, window: Window, bands: number[]): Promise<Block> {
  const inside = intersect(window, whole(raster.grid));
  if (inside && area(inside) === area(window)) return raster.read(window, bands);
  return assemble(
    window,
    inside ? [[inside, await raster.read(inside, bands)]] : [],
    bands.length,
    raster.dataType,
  );
}

/** Reads piece after piece, so that only one piece's inputs are in memory at a time. */
export async function readInPieces(
  raster: Raster,
  window: Window,
  pieces: Iterable<Window>,
  bands: number[],
): Promise<Block> {
  const blocks: [Window, Block][] = [];
  for (const piece of pieces) blocks.push([piece, await raster.read(piece, bands)]);
  return blocks.length === 1 ? blocks[0][1] : assemble(window, blocks, bands.length, raster.dataType);
}

/** The pixels of `raster` in `window`, which may reach outside it, as a raster on `grid`. */
export function shifted(raster: Raster, window: Window, grid: Grid): Raster {
  if (
    window.x === 0 &&
    window.y === 0 &&
    window.width === raster.grid.width &&
    window.height === raster.grid.height
  ) {
    return { ...raster, grid };
  }
  return {
    grid,
    dataType: raster.dataType,
    read: (part, bands) => readPadded(raster, { ...part, x: part.x + window.x, y: part.y + window.y }, bands),
  };
}
