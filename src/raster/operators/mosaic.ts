import { z } from 'zod';
import { badInput } from '../../base/errors.js';
import {
  area,
  coarsenGrid,
  cropGrid,
  intersect,
  piecesOf,
  square,
  whole,
  type Grid,
  type Window,
} from '../../geo/grid.js';
import { commonType, isFloat } from '../dataType.js';
import { findBand, type Description } from '../description.js';
import { primitive } from '../graph/operator.js';
import { readInPieces, type Layer, type Raster } from '../raster.js';
import { union, windowsOf } from '../warp/overlap.js';
import { powerOfTwoBelow } from '../warp/reduce.js';
import { resampled } from '../warp/resample.js';
import { targetGrid } from '../warp/targetGrid.js';
import { combined } from './bandMerge.js';
import { blender, METHODS, type Method } from './mosaicMethods.js';
import { uncalibrated } from './pointwise.js';

/** One input: where it lies in the mosaic, and which of its bands each of the mosaic's is. */
interface Scene {
  window: Window;
  bands: number[];
}

/** A median holds every scene's values at once, so it is computed in pieces of about so many. */
const MOST_VALUES = 2 ** 23;

/** By name where the input has all the first one's names, else by position. */
function matchBands(first: Description, input: Description, position: number): number[] {
  const named = first.bands.map(({ name }) =>
    /^b\d+$/.test(name) ? undefined : findBand(input.bands, name),
  );
  if (named.every((index) => index !== undefined) && new Set(named).size === named.length) return named;
  if (input.bands.length === first.bands.length) return [...first.bands.keys()];
  const names = ({ bands }: Description): string => bands.map(({ name }) => name).join(', ');
  throw badInput(
    `Image ${position + 1} of the mosaic has the bands ${names(input)}, and the first has ${names(first)}. Select the same bands from each.`,
  );
}

function nearestWindow(input: Description, grid: Grid, position: number): Window {
  const distance = ({ x, width }: Window): number => Math.abs(x + width / 2 - grid.width / 2);
  const [window] = windowsOf(input, grid).sort((a, b) => distance(a) - distance(b));
  if (!window)
    throw badInput(
      `Image ${position + 1} of the mosaic lies outside what ${grid.crs?.name} can show. Put an image in another projection first.`,
    );
  return window;
}

function levelOfMosaic(
  inputs: Layer[],
  scenes: Scene[],
  method: Method,
  description: Description,
  factor: number,
): Raster {
  const grid = coarsenGrid(description.grid, factor);
  const { dataType } = description;
  const places = scenes.map(({ window: { x, y, width, height } }) => {
    const [left, top] = [Math.floor(x / factor), Math.floor(y / factor)];
    return {
      x: left,
      y: top,
      width: Math.ceil((x + width) / factor) - left,
      height: Math.ceil((y + height) / factor) - top,
    };
  });
  const rasters: Raster[] = [];
  const touching = (window: Window): number[] =>
    [...places.keys()].filter((index) => intersect(window, places[index]));

  const piece: Raster = {
    grid,
    dataType,
    async read(window, bands) {
      const blend = blender(method, window, bands.length, dataType);
      for (const index of touching(window)) {
        const [place, part] = [places[index], intersect(window, places[index])!];
        rasters[index] ??= resampled(inputs[index], cropGrid(grid, place), { exact: factor === 1 });
        const block = await rasters[index].read(
          { ...part, x: part.x - place.x, y: part.y - place.y },
          bands.map((band) => scenes[index].bands[band]),
        );
        if (blend.add(part, block) === 'full') break;
      }
      return blend.finish();
    },
  };
  if (method !== 'MEDIAN') return piece;
  return {
    ...piece,
    read(window, bands) {
      const side = powerOfTwoBelow(
        Math.sqrt(MOST_VALUES / Math.max(1, touching(window).length) / bands.length),
      );
      return readInPieces(
        piece,
        window,
        area(window) <= side ** 2 ? [window] : piecesOf(window, square(side)),
        bands,
      );
    },
  };
}

export const geospatialMosaic = primitive({
  name: 'GeospatialMosaic',
  description:
    'Its inputs as one image, on the pixels of the first, grown to cover them all. `method` says what overlaps become.',
  parameters: { method: z.enum(METHODS).default('FIRST'), 'Dest SRS Code': z.string().optional() },
  inputs: [1, Infinity],

  describe({ method, 'Dest SRS Code': crs }, inputs) {
    const [first] = inputs;
    const lattice = crs === undefined ? first.grid : targetGrid(first, { crs });
    const windows = inputs.map((input, position) =>
      position === 0 ? whole(lattice) : nearestWindow(input, lattice, position),
    );
    const all = union(windows);
    const scenes = inputs.map((input, position): Scene => {
      const window = windows[position];
      return {
        window: { ...window, x: window.x - all.x, y: window.y - all.y },
        bands: matchBands(first, input, position),
      };
    });
    if (Math.max(all.width, all.height) >= 2 ** 31)
      throw badInput('The mosaic would be over 2^31 pixels wide. Put a coarser image first.');

    const description = combined(inputs, cropGrid(lattice, all));
    const averages = method === 'MEAN' || method === 'MEDIAN';
    if (averages && !isFloat(description.dataType))
      description.dataType = commonType([description.dataType, 'FLOAT32']);
    if (averages) description.nodata = undefined;
    else description.palette = first.palette;
    if (lattice.crs) description.model = undefined;
    if (inputs.some((input) => JSON.stringify(input.bands) !== JSON.stringify(first.bands)))
      description.bands = uncalibrated(first.bands);
    return { description, state: { method, scenes } };
  },

  open: ({ method, scenes }, { inputs, description }) => ({
    at: (scale) => levelOfMosaic(inputs, scenes, method, description, powerOfTwoBelow(scale)),
  }),
});
