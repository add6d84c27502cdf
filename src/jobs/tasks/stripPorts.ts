import { z } from 'zod';
import type { Port } from '../workflow/task.js';

const oneOf = <const Name extends string>(...names: Name[]): z.ZodType<Name> =>
  z.preprocess(
    (given) => names.find((name) => name.toLowerCase() === String(given).trim().toLowerCase()) ?? given,
    z.enum(names, `Swath takes ${names.join(', ')}`),
  );

const flag = z.stringbool('use true or false');
const percent = z.coerce.number().min(0).max(100);
const metres = z.union([oneOf('Auto'), z.coerce.number().positive()], 'use Auto or a size in metres');

/** Each of GBDX's optional ports that Swath implements: how it is read, its default, and what it means. */
const PORTS = {
  enable_acomp: [flag, 'true', 'Surface reflectance, by dark-object subtraction; else top-of-atmosphere.'],
  enable_pansharpen: [flag, 'true', 'Sharpens where both PAN and MS are processed.'],
  enable_dra: [flag, 'true', '8-bit natural colour; else reflectance x 10,000 as uint16.'],
  enable_tiling: [oneOf('false'), 'false', 'Only false: the output is one COG.'],
  bands: [
    oneOf('Auto', 'PAN+MS', 'PAN', 'MS'),
    'Auto',
    'PAN+MS, PAN, MS, or Auto for what the delivery has.',
  ],
  parts: [
    z.string().regex(/^\s*\d+(\s*,\s*\d+)*\s*$/, 'write 1,2'),
    undefined,
    'The numbers of the parts to process, as in 1,2. Default: all.',
  ],
  ortho_epsg: [z.string(), 'EPSG:4326', 'The projection, or UTM for the zone at the centre.'],
  ortho_pixel_size: [metres, 'Auto', "In metres, or Auto for the input's."],
  ortho_interpolation_type: [oneOf('NEAREST', 'BILINEAR', 'CUBIC'), 'Cubic', 'Nearest, Bilinear or Cubic.'],
  dra_mode: [oneOf('IntensityAdjust'), 'IntensityAdjust', 'Only IntensityAdjust.'],
  dra_low_cutoff: [percent, '0.5', 'The percentile that becomes black.'],
  dra_high_cutoff: [percent, '99.95', 'The percentile that becomes white.'],
  dra_gamma: [z.coerce.number().positive(), '1.25', 'Above 1 brightens.'],
  dra_bit_depth: [oneOf('8'), '8', 'Only 8.'],
} as const;

type Schemas = { -readonly [Name in keyof typeof PORTS]: (typeof PORTS)[Name][0] };

export const stripSettings = z
  .object(Object.fromEntries(Object.entries(PORTS).map(([name, [schema]]) => [name, schema])) as Schemas)
  .partial({ parts: true });

export type StripSettings = z.output<typeof stripSettings>;

export const STRIP_PORTS = Object.entries(PORTS).map(([name, [, value, description]]): Port => ({
  name,
  type: 'string',
  default: value,
  description,
}));

export const UNIMPLEMENTED_STRIP_PORTS = [
  ...['bba', 'ortho_tiling_scheme', 'ortho_dem_specifier', 'acomp_aod_grid_size'],
  ...['pansharpen_mode', 'pansharpen_boost', 'tiling_zoom_level'],
];
