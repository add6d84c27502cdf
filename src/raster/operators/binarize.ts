import { z } from 'zod';
import { band, call } from '../formula/term.js';
import { pointwise } from './pointwise.js';

export const binarize = pointwise({
  name: 'Binarize',
  description: '1 where a value is at least `threshold`, and 0 elsewhere.',
  parameters: { threshold: z.number() },
  formulas: ({ threshold }, [{ bands }]) => ({
    terms: bands.map((_, index) => call('>=', band(index), threshold)),
    dataType: 'UINT8',
  }),
});
