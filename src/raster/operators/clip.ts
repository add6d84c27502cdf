import type { Position } from 'geojson';
import { z } from 'zod';
import { parseGeometry } from '../../geo/geometry/parse.js';
import type { Parts } from '../../geo/geometry/parts.js';
import { apply, inverseOf, type Grid } from '../../geo/grid.js';
import { rasterize } from '../../geo/rasterize.js';
import { givenCrs, placeArea } from '../area.js';
import { bothMasks, mapMasks, maskedBlock } from '../block.js';
import { primitive } from '../graph/operator.js';
import { cropped, croppedLevel } from './crop.js';

function moved({ points, lines, polygons }: Parts, from: Grid, to: Grid): Parts {
  const toPixel = inverseOf(to.transform);
  const move = (path: Position[]): Position[] =>
    path.map(([x, y]) => toPixel(...apply(from.transform, x, y)));
  return { points: move(points), lines: lines.map(move), polygons: polygons.map((rings) => rings.map(move)) };
}

export const clip = primitive({
  name: 'Clip',
  description:
    'Crops to a geometry, in WKT or GeoJSON, whose coordinates are in `crs` (EPSG:4326), and masks the pixels whose centres are outside it.',
  parameters: { geometry: z.string(), crs: z.string().optional() },

  describe({ geometry, crs }, [input]) {
    const { shape, window } = placeArea(input, parseGeometry(geometry), givenCrs(input, crs));
    return { description: { ...cropped(input, window), masked: true }, state: shape };
  },

  open: (shape, step) => ({
    at(scale) {
      const source = croppedLevel(step, scale);
      const outline = moved(shape, step.inputs[0].description.grid, source.grid);
      return {
        grid: source.grid,
        dataType: source.dataType,
        async read(window, bands) {
          const inside = rasterize(outline, window);
          if (!inside.includes(1)) return maskedBlock(window, bands.length, source.dataType);
          const block = await source.read(window, bands);
          return { ...block, masks: mapMasks(block.masks, (mask) => bothMasks(mask, inside)) };
        },
      };
    },
  }),
});
