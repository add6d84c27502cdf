import { badInput } from '../../base/errors.js';
import type { Calibration, Description } from '../description.js';
import { band, linear } from '../formula/term.js';
import { pointwise, type Formulas } from './pointwise.js';

export type Quantity = keyof Calibration;

const QUANTITIES: Quantity[] = ['RADIANCE', 'TOA', 'ACOMP'];

/** What every band of an image can be calibrated to. */
export function quantitiesOf({ bands }: Pick<Description, 'bands'>): Quantity[] {
  return QUANTITIES.filter((quantity) => bands.every(({ calibration }) => calibration?.[quantity]));
}

export function cannotCalibrate(input: Description, wanted: string): Error {
  const [surface, missing] = [quantitiesOf(input).includes('ACOMP'), input.metadata.missing ?? []];
  const cause = surface
    ? 'it is already surface reflectance. Ask for ACOMP or DN'
    : `its bands carry no calibration${missing.length > 0 ? `, since the delivery lacks ${missing.join(', ')}` : ''}. Ask for DN`;
  return badInput(`This image has no ${wanted}: ${cause}.`);
}

function calibrated(input: Description, quantity: Quantity): Formulas {
  if (!quantitiesOf(input).includes(quantity)) throw cannotCalibrate(input, quantity);
  return {
    terms: input.bands.map(({ calibration }, index) => linear(band(index), ...calibration![quantity]!)),
    dataType: 'FLOAT32',
    metadata: {
      correction: quantity,
      ...(quantity === 'ACOMP' && { acomp: "The vendor's surface reflectance." }),
    },
  };
}

export const radiance = pointwise({
  name: 'Radiance',
  description: "A product's stored values as spectral radiance, in W / (m2 sr um).",
  parameters: {},
  formulas: (_parameters, [input]) => calibrated(input, 'RADIANCE'),
});

export const toaReflectance = pointwise({
  name: 'TOAReflectance',
  description:
    "A product's stored values as reflectance at the top of the atmosphere, where 1 is a perfect reflector.",
  parameters: {},
  formulas: (_parameters, [input]) => calibrated(input, 'TOA'),
});

export const surfaceReflectance = pointwise({
  name: 'SurfaceReflectance',
  description: "The stored values of a vendor's surface reflectance product, as reflectance.",
  parameters: {},
  formulas: (_parameters, [input]) => calibrated(input, 'ACOMP'),
});
