import { z } from 'zod';
import { badInput } from '../../base/errors.js';
import { macro } from '../graph/operator.js';
import { ignored } from '../graph/parameters.js';
import { targetGrid } from '../warp/targetGrid.js';
import type { Resampling } from '../warp/warp.js';
import { warpTo } from './warpTo.js';

const KERNELS = {
  INTERP_NEAREST: 'NEAREST',
  INTERP_BILINEAR: 'BILINEAR',
  INTERP_BICUBIC: 'CUBIC',
  INTERP_AVERAGE: 'AVERAGE',
} as const;

type Kernel = keyof typeof KERNELS;

export const kernel = z.enum(Object.keys(KERNELS) as Kernel[]).default('INTERP_BILINEAR');
export const matrix = z.array(z.number()).length(6).optional();
export const gsd = z.number().positive().optional();

export function resamplingOf(name: Kernel): Resampling {
  return KERNELS[name];
}

export function kernelOf(resampling: Resampling): Kernel {
  return (Object.keys(KERNELS) as Kernel[]).find((name) => KERNELS[name] === resampling)!;
}

export const reproject = macro({
  name: 'Reproject',
  description: 'To another projection or pixel size, or onto the grid of a second input.',
  parameters: {
    'Dest SRS Code': z.string().optional(),
    'Requested GSD': gsd,
    'Dest pixel-to-world transform': matrix,
    'Resampling Kernel': kernel,
    // An image knows its own place, and is masked where it has no pixels.
    'Source SRS Code': ignored,
    'Source pixel-to-world transform': ignored,
    'Background Values': ignored,
  },
  inputs: [1, 2],

  expand(given, [input, like], graphs) {
    const target = {
      crs: given['Dest SRS Code'],
      gsd: given['Requested GSD'],
      matrix: given['Dest pixel-to-world transform'],
    };
    if (like && Object.values(target).some((value) => value !== undefined))
      throw badInput('"like" gives the whole grid, so leave out "proj" and "gsd".');
    const grid = like?.description.grid ?? targetGrid(input.description, target);
    return grid === input.description.grid
      ? input
      : graphs.apply(warpTo, { grid, resampling: resamplingOf(given['Resampling Kernel']) }, input);
  },
});
