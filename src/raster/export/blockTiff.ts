import { whole } from '../../geo/grid.js';
import { assemble, type Block } from '../block.js';
import type { Description } from '../description.js';
import type { Layer } from '../raster.js';
import { plainTile } from './plainTile.js';
import { tilesBetween, virtualTiff } from './virtualTiff.js';

export type BlockDescription = Pick<Description, 'grid' | 'bands' | 'dataType'> & Partial<Description>;

/** Pixels that are in memory, as a layer. */
export function blockLayer(given: BlockDescription, { bands, masks, ...size }: Block): Layer {
  const { grid, dataType } = given;
  const pick = (wanted: number[]): Block => ({
    ...size,
    bands: wanted.map((band) => bands[band]),
    masks: wanted.map((band) => masks[band]),
  });
  return {
    description: {
      masked: masks.some(Boolean),
      coarsest: { scale: 1, pixels: grid.width * grid.height },
      metadata: {},
      ...given,
    },
    at: () => ({
      grid,
      dataType,
      read: (window, wanted) =>
        Promise.resolve(assemble(window, [[whole(grid), pick(wanted)]], wanted.length, dataType)),
    }),
  };
}

/** A GeoTIFF, with overviews, of pixels that are in memory. It is made on this thread, so it is for small ones. */
export async function blockTiff(description: BlockDescription, block: Block): Promise<Buffer> {
  const layer = blockLayer(description, block);
  const tiff = virtualTiff(layer.description);
  const pieces: Uint8Array[] = [tiff.header];
  for (const [, tile] of tilesBetween(tiff, 0, tiff.size)) pieces.push(await plainTile(layer, tile));
  return Buffer.concat(pieces);
}
