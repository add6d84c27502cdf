import { z } from 'zod';
import { area, resizeGrid, type Grid, type Window } from '../../geo/grid.js';
import { bothMasks, mapMasks, maskOfValues, type Block, type Mask } from '../block.js';
import { DATA_TYPES, isFloat, type Samples } from '../dataType.js';
import type { Dataset, Level } from '../formats/dataset.js';
import { layoutReader } from '../formats/readLayout.js';
import { NO_INPUTS, primitive, type Runtime } from '../graph/operator.js';
import type { Raster } from '../raster.js';

function nonZero(samples: Samples): Mask {
  return maskOfValues(samples, 0);
}

/** GDAL's order: a mask band, else nodata, else alpha. NaN is masked whatever the file says. */
function levelRaster(
  { image, mask }: Level,
  { nodata, alpha }: Dataset,
  grid: Grid,
  runtime: Runtime,
): Raster {
  const readImage = layoutReader(image, nodata ?? 0, runtime);
  const readMask = mask && layoutReader(mask, 0, runtime);
  const byAlpha = !mask && nodata === undefined ? alpha : undefined;
  return {
    grid,
    dataType: image.dataType,
    async read(window, bands) {
      const maskBands = mask?.bandCount === image.bandCount ? bands : [0];
      const [samples, stored] = await Promise.all([
        readImage(window, byAlpha === undefined ? bands : [...bands, byAlpha]),
        readMask?.(window, maskBands),
      ]);
      const shared = (stored ?? samples.slice(bands.length)).map(nonZero);
      const masks = bands.map((band, index) => {
        const own = maskOfValues(samples[index], mask ? NaN : nodata);
        return band === byAlpha ? own : bothMasks(own, shared[index % shared.length] ?? null);
      });
      return { width: window.width, height: window.height, bands: samples.slice(0, bands.length), masks };
    },
  };
}

function transposed(raster: Raster): Raster {
  async function read({ x, y, width, height }: Window, bands: number[]): Promise<Block> {
    const block = await raster.read({ x: y, y: x, width: height, height: width }, bands);
    const turn = <T extends Samples>(samples: T): T =>
      samples.map((_, at) => samples[(at % width) * height + Math.floor(at / width)]) as T;
    return {
      width,
      height,
      bands: block.bands.map(turn),
      masks: mapMasks(block.masks, (mask) => mask && turn(mask)),
    };
  }
  return { ...raster, read };
}

/** Not for users' graphs: its location has been checked already. */
export const fileRead = primitive({
  name: 'FileRead',
  description: 'One file as it is stored.',
  parameters: { location: z.string() },
  inputs: NO_INPUTS,

  async describe({ location }, _inputs, { readHeader }) {
    const { dataset, files } = await readHeader(location);
    const { grid, model, bands, nodata, palette, alpha, metadata, levels } = dataset;
    const [{ image, mask }, last] = [levels[0], levels.at(-1)!.image];
    const { dataType, compression, block } = image;
    const overviews = levels
      .slice(1)
      .map((level) => ({ width: level.image.width, height: level.image.height }));
    return {
      state: dataset,
      files,
      description: {
        grid,
        model,
        bands,
        dataType,
        palette,
        nodata: mask ? undefined : nodata,
        masked:
          Boolean(mask) ||
          nodata !== undefined ||
          alpha !== undefined ||
          DATA_TYPES[dataType].kind === 'float',
        coarsest: { scale: image.width / last.width, pixels: area(last) },
        metadata: {
          ...metadata,
          compression,
          block,
          overviews,
          nodata: isFloat(dataType) && !Number.isFinite(nodata ?? 0) ? String(nodata) : nodata,
        },
      },
    };
  },

  open(dataset, step) {
    const { grid, levels } = dataset;
    if (dataset.transposed) return { at: () => transposed(levelRaster(levels[0], dataset, grid, step)) };
    const rasters: Raster[] = [];
    return {
      at(scale) {
        // As gdalwarp does, it takes an overview that is coarser by a hair.
        const index = Math.max(
          0,
          levels.findLastIndex(
            ({ image }) =>
              Math.max(grid.width / image.width, grid.height / image.height) < 1.01 * scale + 0.09,
          ),
        );
        return (rasters[index] ??= levelRaster(
          levels[index],
          dataset,
          resizeGrid(grid, levels[index].image),
          step,
        ));
      },
    };
  },
});
