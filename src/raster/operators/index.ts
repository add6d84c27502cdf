import type { Operator } from '../graph/operator.js';
import { acomp, darkObjectSubtraction } from './acomp.js';
import { addConst, multiplyConst, rescale } from './arithmetic.js';
import { arrayRead } from './arrayRead.js';
import { bandMerge } from './bandMerge.js';
import { bandSelect } from './bandSelect.js';
import { binarize } from './binarize.js';
import { radiance, surfaceReflectance, toaReflectance } from './calibrate.js';
import { clip } from './clip.js';
import { crop } from './crop.js';
import { display } from './display.js';
import { radiometricDra, stretchDra, universalDra } from './dra.js';
import { expression } from './expression.js';
import { fileRead } from './fileRead.js';
import { format } from './format.js';
import { gdalImageRead } from './gdalImageRead.js';
import { geospatialCrop } from './geospatialCrop.js';
import { label } from './label.js';
import { geospatialMosaic } from './mosaic.js';
import { pansharpen } from './pansharpen.js';
import { pictureRead } from './pictureRead.js';
import { hillshade, slope } from './relief.js';
import { reproject } from './reproject.js';
import { resize } from './resize.js';
import { smartBandSelect } from './smartBandSelect.js';
import { spectralAngle } from './spectralAngle.js';
import { tileSize } from './tileSize.js';
import { tmsRead } from './tmsRead.js';
import { warpTo } from './warpTo.js';

/** Those that a user's graph may name. */
export const PUBLIC_OPERATORS: Operator[] = [
  ...[gdalImageRead, arrayRead],
  ...[crop, geospatialCrop, clip, reproject, resize, geospatialMosaic, tileSize],
  ...[bandSelect, smartBandSelect, bandMerge],
  ...[expression, addConst, multiplyConst, rescale, format, binarize, spectralAngle, slope, hillshade],
  ...[radiance, toaReflectance, acomp, pansharpen],
  ...[display, stretchDra, radiometricDra, universalDra],
];

/** Those that only macros use, since they take their parameters on trust. */
export const INTERNAL_OPERATORS: Operator[] = [
  fileRead,
  pictureRead,
  tmsRead,
  label,
  warpTo,
  surfaceReflectance,
  darkObjectSubtraction,
];
