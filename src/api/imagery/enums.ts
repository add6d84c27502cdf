import { GraphQLScalarType, valueFromASTUntyped } from 'graphql';
import { badInput } from '../../base/errors.js';
import { excerpt } from '../../base/json.js';
import type { BandRef } from '../../raster/description.js';
import { enumOf } from '../enumOf.js';

export const BandTypeEnum = enumOf('BandType', "One of a product's groups of bands.", {
  MS: 'Multispectral: the visible and near-infrared bands.',
  PAN: 'The one panchromatic band, which has the finest pixels.',
  SWIR: "WorldView-3's eight short-wave infrared bands.",
});

export const CorrectionEnum = enumOf('Correction', 'What the pixel values measure.', {
  DN: 'The stored values.',
  RADIANCE: 'Spectral radiance at the sensor, in W / (m2 sr um).',
  TOA: 'Reflectance at the top of the atmosphere, where 1 is a perfect reflector.',
  ACOMP: "Surface reflectance: the vendor's where the product is that, else by dark-object subtraction.",
});

export const PolarizationEnum = enumOf(
  'Polarization',
  'How a radar sent its signal, and how it received it.',
  {
    VH: 'Sent vertically, received horizontally.',
    HV: 'Sent horizontally, received vertically.',
    VV: 'Sent and received vertically.',
    HH: 'Sent and received horizontally.',
  },
);

export const DataTypeEnum = enumOf('DataType', "The type of an image's values.", {
  UINT8: '0 to 255.',
  INT8: '-128 to 127.',
  UINT16: '0 to 65,535.',
  INT16: '-32,768 to 32,767.',
  UINT32: 'Unsigned, of 32 bits.',
  INT32: 'Signed, of 32 bits.',
  FLOAT32: 'Floating point, good to 7 digits.',
  FLOAT64: 'Floating point, good to 15 digits.',
});

export const ResamplingEnum = enumOf(
  'Resampling',
  'How a new pixel is made from the old ones, as in gdalwarp.',
  {
    NEAREST: 'The pixel under its centre. Right for classes.',
    BILINEAR: 'Linear between the nearest pixels.',
    CUBIC: 'A cubic convolution, which is sharper and may overshoot.',
    AVERAGE: 'The mean of the pixels that it covers.',
  },
);

export const HistogramModeEnum = enumOf('HistogramMode', 'How values become brightness.', {
  EQUALIZE: 'So that every brightness is as common as any other.',
  MINMAX: 'From the least value to the greatest.',
  MATCH: "So that the histogram is another image's.",
  IGNORE: 'As they are: 0 to 255, or 0 to 1 for floating point.',
});

export const MosaicMethodEnum = enumOf(
  'MosaicMethod',
  'What a pixel becomes where several images are valid.',
  {
    FIRST: 'That of the earliest in the list.',
    MEAN: 'Their mean.',
    MEDIAN: 'Their median.',
    MIN: 'The least, band by band.',
    MAX: 'The greatest, band by band.',
  },
);

export const ImageFormatEnum = enumOf(
  'ImageFormat',
  'A file format for pixels. PNG, JPEG and WEBP hold 8-bit colour, and the others the values.',
  {
    GEOTIFF: 'Tiled and uncompressed, with overviews. Any part of it can be read without computing the rest.',
    COG: 'A compressed Cloud Optimized GeoTIFF. All of it is computed before the first byte is sent.',
    NPY: 'A NumPy array of bands x rows x columns. Masked pixels are NaN, nodata or 0.',
    PNG: 'Lossless, with masked pixels transparent.',
    JPEG: 'Lossy, with masked pixels black.',
    WEBP: 'Lossy, with masked pixels transparent.',
  },
);

function parseBandRef(value: unknown): BandRef {
  if (typeof value === 'string' || Number.isInteger(value)) return value as BandRef;
  throw badInput(`A band is a zero-based index or a name, not ${excerpt(value)}.`);
}

export const BandRefScalar = new GraphQLScalarType({
  name: 'BandRef',
  description: "A zero-based band index, or a band's name such as `nir`.",
  parseValue: parseBandRef,
  parseLiteral: (node) => parseBandRef(valueFromASTUntyped(node)),
});
