import type { z } from 'zod';
import type { DataType } from '../dataType.js';
import { derived, type Band, type Description } from '../description.js';
import { computed } from '../formula/evaluate.js';
import type { Term } from '../formula/term.js';
import type { Parsed, Primitive } from '../graph/operator.js';
import { combined, merged } from './bandMerge.js';

export interface Formulas {
  /** Over the bands of all the inputs, numbered one after another. */
  terms: Term[];
  /** Default: the input's names. */
  bands?: Band[];
  /** Default: float32, or float64 where the input is. */
  dataType?: DataType;
  metadata?: Description['metadata'];
}

interface Pointwise<Shape extends z.ZodRawShape> extends Pick<
  Primitive<Shape>,
  'name' | 'description' | 'parameters' | 'inputs'
> {
  formulas(parameters: Parsed<Shape>, inputs: Description[]): Formulas;
}

/** The same bands once their values have changed, so that the calibration no longer holds. */
export function uncalibrated(bands: Band[]): Band[] {
  return bands.map(({ name, wavelength }) => ({ name, wavelength }));
}

/** An operator whose every band is arithmetic on one pixel. A chain of them runs in one pass. */
export function pointwise<Shape extends z.ZodRawShape>(operator: Pointwise<Shape>): Primitive<Shape, Term[]> {
  return {
    ...operator,
    describe(parameters, inputs) {
      const [input] = inputs;
      const floating = input.dataType === 'FLOAT64' ? 'FLOAT64' : 'FLOAT32';
      const {
        terms,
        bands = uncalibrated(input.bands),
        dataType = floating,
        metadata,
      } = operator.formulas(parameters, inputs);
      const description = derived(
        inputs.length > 1 ? { ...combined(inputs), record: input.record } : input,
        bands,
        dataType,
      );
      return {
        description: { ...description, metadata: { ...description.metadata, ...metadata } },
        state: terms,
      };
    },
    open: (terms, { inputs, description }) => ({
      at: (scale) => computed(merged(inputs, scale), terms, description.dataType),
    }),
  };
}
