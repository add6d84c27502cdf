import { z } from 'zod';
import { fitSize, resizeGrid } from '../../geo/grid.js';
import { macro } from '../graph/operator.js';
import { warpTo } from './warpTo.js';

export const resize = macro({
  name: 'Resize',
  description:
    'The same extent with at most `maxSize` pixels on its longer side, from overviews. It never enlarges.',
  parameters: { maxSize: z.int().min(1) },
  expand({ maxSize }, [input], graphs) {
    const { grid } = input.description;
    return Math.max(grid.width, grid.height) <= maxSize
      ? input
      : graphs.apply(warpTo, { grid: resizeGrid(grid, fitSize(grid, maxSize)) }, input);
  },
});
