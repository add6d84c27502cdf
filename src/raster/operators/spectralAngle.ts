import { z } from 'zod';
import { badInput } from '../../base/errors.js';
import { numberedBands } from '../description.js';
import { blockwise } from './blockwise.js';

export const spectralAngle = blockwise({
  name: 'SpectralAngle',
  description: "For each signature, the angle in radians between it and each pixel's spectrum.",
  parameters: { signatures: z.array(z.array(z.number())).min(1).max(64) },
  margin: 0,
  dataType: 'FLOAT32',

  bands({ bands }, { signatures }) {
    const odd = signatures.find(({ length }) => length !== bands.length);
    if (odd) throw badInput(`A signature has ${odd.length} values, and the image has ${bands.length} bands.`);
    return numberedBands(signatures.length);
  },

  compute: ({ bands }, { signatures }) =>
    signatures.map((signature) => {
      const length = Math.hypot(...signature);
      return bands[0].map((_, pixel) => {
        let [dot, squares] = [0, 0];
        for (let band = 0; band < bands.length; band++) {
          dot += bands[band][pixel] * signature[band];
          squares += bands[band][pixel] ** 2;
        }
        return Math.acos(Math.max(-1, Math.min(1, dot / (length * Math.sqrt(squares)))));
      });
    }),
});
