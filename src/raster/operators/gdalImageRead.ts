import { z } from 'zod';
import { macro, NO_INPUTS } from '../graph/operator.js';
import { fileRead } from './fileRead.js';

export const gdalImageRead = macro({
  name: 'GdalImageRead',
  description: "One GeoTIFF as it is stored. `path` may also be in GDAL's form, /vsis3/... or /vsicurl/....",
  parameters: { path: z.string() },
  inputs: NO_INPUTS,
  async expand({ path }, _inputs, graphs) {
    const location = await graphs.sources.locate(
      path.replace(/^\/vsis3\//, 's3://').replace(/^\/vsicurl\//, ''),
      graphs.caller,
    );
    return graphs.apply(fileRead, { location });
  },
});
