import { z } from 'zod';
import { band } from '../formula/term.js';
import { pointwise } from './pointwise.js';

/** In the order of Java's DataBuffer types, which RDA's numbers are. */
const TYPES = ['UINT8', 'UINT16', 'INT16', 'INT32', 'FLOAT32', 'FLOAT64'] as const;

export const format = pointwise({
  name: 'Format',
  description:
    'Rounds and clamps to another type. `dataType` 0 to 5 is uint8, uint16, int16, int32, float32, float64.',
  parameters: { dataType: z.int().min(0).max(5).default(4) },
  formulas: ({ dataType }, [{ bands }]) => ({
    terms: bands.map((_, index) => band(index)),
    bands,
    dataType: TYPES[dataType],
  }),
});
