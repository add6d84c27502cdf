import { z } from 'zod';
import { bandIndex } from '../description.js';
import { primitive } from '../graph/operator.js';
import { bandRef } from '../graph/parameters.js';
import type { Raster } from '../raster.js';

function selected({ grid, dataType, formulas, read }: Raster, chosen: number[]): Raster {
  return {
    grid,
    dataType,
    formulas: formulas && { input: formulas.input, terms: chosen.map((band) => formulas.terms[band]) },
    read: (window, bands) =>
      read(
        window,
        bands.map((band) => chosen[band]),
      ),
  };
}

export const bandSelect = primitive({
  name: 'BandSelect',
  description: 'Some bands, by zero-based index or by name, in the order given.',
  parameters: { bandIndices: z.array(bandRef).min(1).max(4096) },

  describe({ bandIndices }, [input]) {
    const chosen = bandIndices.map((ref) => bandIndex(input, ref));
    const palette = chosen[0] === 0 ? input.palette : undefined;
    return {
      description: { ...input, bands: chosen.map((index) => input.bands[index]), palette },
      state: chosen,
    };
  },

  open: (chosen, { inputs: [input] }) => ({ at: (scale) => selected(input.at(scale), chosen) }),
});
