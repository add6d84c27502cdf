import { z } from 'zod';
import { badInput } from '../../base/errors.js';
import type { Description } from '../description.js';
import { band, linear } from '../formula/term.js';
import { pointwise, type Formulas } from './pointwise.js';

const constants = z.array(z.number()).min(1);

function rescaled({ bands }: Description, gains: number[], offsets: number[]): Formulas {
  const odd = [gains, offsets].find(({ length }) => length !== 1 && length !== bands.length);
  if (odd)
    throw badInput(
      `There are ${odd.length} constants for ${bands.length} bands. Give one, or one for each band.`,
    );
  return {
    terms: bands.map((_, index) =>
      linear(band(index), gains[index] ?? gains[0], offsets[index] ?? offsets[0]),
    ),
  };
}

export const multiplyConst = pointwise({
  name: 'MultiplyConst',
  description: 'Multiplies by one constant, or by one for each band.',
  parameters: { constants },
  formulas: (given, [input]) => rescaled(input, given.constants, [0]),
});

export const addConst = pointwise({
  name: 'AddConst',
  description: 'Adds one constant, or one for each band.',
  parameters: { constants },
  formulas: (given, [input]) => rescaled(input, [1], given.constants),
});

export const rescale = pointwise({
  name: 'Rescale',
  description: 'Multiplies by `constants` and adds `offsets`: one, or one for each band.',
  parameters: { constants, offsets: constants.default([0]) },
  formulas: (given, [input]) => rescaled(input, given.constants, given.offsets),
});
