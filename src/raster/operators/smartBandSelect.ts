import { z } from 'zod';
import { macro } from '../graph/operator.js';
import { naturalBands } from '../render/colours.js';
import { bandSelect } from './bandSelect.js';

export const smartBandSelect = macro({
  name: 'SmartBandSelect',
  description: 'All the bands, or those for natural colour (RGB) or false colour (NRG).',
  parameters: { bandSelection: z.enum(['ALL', 'RGB', 'NRG']).default('ALL') },
  expand({ bandSelection }, [input], graphs) {
    if (bandSelection === 'ALL') return input;
    return graphs.apply(
      bandSelect,
      { bandIndices: bandSelection === 'RGB' ? naturalBands(input.description) : ['nir', 'red', 'green'] },
      input,
    );
  },
});
