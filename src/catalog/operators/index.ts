import type { Operator } from '../../raster/graph/operator.js';
import { basemapRead } from './basemapRead.js';
import { browseRead } from './browseRead.js';
import { demRead } from './demRead.js';
import { orthorectify } from './orthorectify.js';
import { catalogImage } from './products.js';
import {
  digitalGlobeImage,
  digitalGlobeStrip,
  idahoRead,
  ikonosRead,
  landsatRead,
  sentinel1Read,
  sentinel2Read,
} from './rdaReaders.js';

/** The macros that need the catalog. */
export const CATALOG_OPERATORS: Operator[] = [
  ...[catalogImage, browseRead, demRead, basemapRead, orthorectify],
  ...[digitalGlobeStrip, digitalGlobeImage, idahoRead, ikonosRead, landsatRead, sentinel1Read, sentinel2Read],
];
