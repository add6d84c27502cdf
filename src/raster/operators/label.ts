import { z } from 'zod';
import { area, resizeGrid, type Grid } from '../../geo/grid.js';
import { bothMasks, mapMasks, type Block, type Mask } from '../block.js';
import type { Samples } from '../dataType.js';
import { allBands, type Description } from '../description.js';
import { primitive } from '../graph/operator.js';
import type { Raster } from '../raster.js';

/** The pixels that are 0 in every band read so far. */
function zeros(samples: Samples, among?: number[]): number[] {
  if (among) return among.filter((index) => samples[index] === 0);
  const found: number[] = [];
  for (let at = samples.indexOf(0); at >= 0; at = samples.indexOf(0, at + 1)) found.push(at);
  return found;
}

/** Masks the pixels where every band is 0. The other bands are read only where those asked for leave it open. */
function withoutFill(raster: Raster, every: number[]): Raster['read'] {
  return async (window, bands): Promise<Block> => {
    const block = await raster.read(window, bands);
    let fill =
      block.bands.reduce<number[] | undefined>((among, samples) => zeros(samples, among), undefined) ?? [];
    const others = every.filter((band) => !bands.includes(band));
    if (fill.length > 0 && others.length > 0)
      fill = (await raster.read(window, others)).bands.reduce(
        (among, samples) => zeros(samples, among),
        fill,
      );
    if (fill.length === 0) return block;
    const valid: Mask = new Uint8Array(area(window)).fill(1);
    for (const index of fill) valid[index] = 0;
    return { ...block, masks: mapMasks(block.masks, (mask) => bothMasks(mask, valid)) };
  };
}

/** Not for users' graphs: it says what a vendor's metadata says of a file's pixels. */
export const label = primitive({
  name: 'Label',
  description: 'Names the bands, the place and the origin of its input.',
  parameters: {
    changes: z.custom<Partial<Pick<Description, 'bands' | 'model' | 'record' | 'metadata'>>>().default({}),
    place: z.custom<Pick<Grid, 'transform' | 'crs'>>().optional(),
    zeroIsFill: z.boolean().default(false),
  },

  describe({ changes, place, zeroIsFill }, [input]) {
    const description = {
      ...input,
      ...changes,
      grid: { ...input.grid, ...place },
      metadata: { ...input.metadata, ...changes.metadata },
    };
    if (description.grid.crs) description.model = undefined;
    // In a file of several bands, a valid pixel may be 0 in some of them.
    const ignoresNodata = zeroIsFill && input.bands.length > 1 && input.nodata === 0;
    if (zeroIsFill)
      Object.assign(description, { masked: true, nodata: input.bands.length === 1 ? 0 : undefined });
    return { description, state: { zeroIsFill, ignoresNodata, placed: place !== undefined } };
  },

  open: ({ zeroIsFill, ignoresNodata, placed }, { inputs: [input], description }) => ({
    at(scale) {
      const stored = input.at(scale);
      const unmasked: Raster = {
        ...stored,
        read: async (window, bands) => ({
          ...(await stored.read(window, bands)),
          masks: bands.map(() => null),
        }),
      };
      const grid = placed ? resizeGrid(description.grid, stored.grid) : stored.grid;
      return zeroIsFill
        ? {
            grid,
            dataType: stored.dataType,
            read: withoutFill(ignoresNodata ? unmasked : stored, allBands(description)),
          }
        : { ...stored, grid };
    },
  }),
});
