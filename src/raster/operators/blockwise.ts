import type { z } from 'zod';
import { badInput } from '../../base/errors.js';
import { apply, area, expand, pixelSize, type Grid, type Size } from '../../geo/grid.js';
import { copyOverlap, maskOfValues, withNaN } from '../block.js';
import { storeAs, type DataType } from '../dataType.js';
import { allBands, derived, type Band, type Description } from '../description.js';
import type { Parsed, Primitive } from '../graph/operator.js';
import { readPadded } from '../raster.js';

/** The pixels that an operator is given: a window with its margin, row after row, NaN where masked or beyond the image. */
export interface Patch extends Size {
  bands: Float64Array[];
  bandNames: string[];
  /** How far east the next column is, and how far north the next row (negative where north is up), in metres, at a row. */
  spacing(row: number): [east: number, north: number];
}

interface Blockwise<Shape extends z.ZodRawShape> extends Pick<
  Primitive<Shape>,
  'name' | 'description' | 'parameters' | 'version'
> {
  /** How many pixels it needs round those that it computes. */
  margin: number;
  dataType: DataType;
  bands(input: Description, parameters: Parsed<Shape>): Band[];
  /** An array for each band, as large as the patch. NaN masks a pixel, and the margin is cut off. */
  compute(patch: Patch, parameters: Parsed<Shape>): ArrayLike<number>[] | Promise<ArrayLike<number>[]>;
}

function spacingAt(grid: Grid, row: number): [number, number] {
  const { transform, crs } = grid;
  const [width, height] = pixelSize(grid).map((size) => size * (crs?.metresPerUnit ?? 1));
  const narrowing = crs?.geographic ? Math.cos((apply(transform, 0, row + 0.5)[1] * Math.PI) / 180) : 1;
  return [width * narrowing * (transform[1] < 0 ? -1 : 1), height * (transform[5] > 0 ? 1 : -1)];
}

/** An operator that is a function from a patch of pixels to another, as NumPy's map_blocks takes. */
export function blockwise<Shape extends z.ZodRawShape>(
  operator: Blockwise<Shape>,
): Primitive<Shape, Parsed<Shape>> {
  return {
    ...operator,
    describe: (parameters, [input]) => ({
      description: derived(input, operator.bands(input, parameters), operator.dataType),
      state: parameters,
    }),

    open: (parameters, { inputs: [input], description }) => ({
      at(scale) {
        const source = input.at(scale);
        return {
          grid: source.grid,
          dataType: description.dataType,
          async read(window, wanted) {
            const padded = expand(window, operator.margin);
            const { bands, masks, width, height } = await readPadded(
              source,
              padded,
              allBands(input.description),
            );
            const results = await operator.compute(
              {
                width,
                height,
                bandNames: input.description.bands.map(({ name }) => name),
                bands: bands.map((samples, index) => withNaN(samples, masks[index])),
                spacing: (row) => spacingAt(source.grid, padded.y + row),
              },
              parameters,
            );
            if (
              results?.length !== description.bands.length ||
              results.some((result) => result?.length !== area(padded))
            ) {
              throw badInput(
                `${operator.name} must give ${description.bands.length} arrays of ${area(padded)} values, one for each of its bands.`,
              );
            }
            const planes = wanted.map((band) => {
              const plane = new Float64Array(area(window));
              copyOverlap(new Float64Array(results[band]), padded, plane, window);
              return description.dataType === 'FLOAT32' ? new Float32Array(plane) : plane;
            });
            return {
              width: window.width,
              height: window.height,
              masks: planes.map((plane) => maskOfValues(plane)),
              bands: planes.map((plane) => storeAs(plane, description.dataType)),
            };
          },
        };
      },
    }),
  };
}
