import { z } from 'zod';
import { badInput, SwathError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { bandIndex, numberedBands } from '../description.js';
import { parseFormula } from '../formula/parse.js';
import { pointwise } from './pointwise.js';

const LONGEST_TOGETHER = 10_000;
const identifier = z
  .string()
  .regex(/^[a-z_]\w*$/i, 'A name is letters, digits and "_", and does not start with a digit');

export const expression = pointwise({
  name: 'Expression',
  description:
    'One float32 band for each formula. `inputNames` names the inputs after the first, for `before.b0`; `bandNames` names the results.',
  parameters: {
    formulas: z.array(z.string()).min(1),
    inputNames: z.array(identifier).default([]),
    bandNames: z.array(identifier).default([]),
  },
  inputs: [1, 32],

  formulas({ formulas, inputNames, bandNames }, inputs) {
    if (formulas.join().length > LONGEST_TOGETHER)
      throw new SwathError(
        'LIMIT_EXCEEDED',
        `The formulas of one expression may have at most ${LONGEST_TOGETHER} characters together.`,
      );
    if (new Set(inputNames).size !== inputs.length - 1 || inputNames.length !== inputs.length - 1) {
      throw badInput(
        `Each of the ${inputs.length - 1} other images needs a name of its own, and the names are [${inputNames.join(', ')}].`,
      );
    }
    function findBand(reference: string): number {
      const [name, image] = reference.split('.').reverse() as [string, string?];
      const input = image === undefined ? 0 : inputNames.indexOf(image) + 1;
      if (image !== undefined && input === 0)
        throw badInput(`No image is named "${image}".${didYouMean(image, inputNames)} Name it in "with".`);
      return inputs
        .slice(0, input)
        .reduce((before, { bands }) => before + bands.length, bandIndex(inputs[input], name));
    }
    return {
      terms: formulas.map((formula) => parseFormula(formula, findBand)),
      bands: numberedBands(formulas.length).map(({ name }, index) => ({ name: bandNames[index] ?? name })),
      dataType: 'FLOAT32',
    };
  },
});
