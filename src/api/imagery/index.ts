import { CatalogResolver } from './catalog.js';
import { GraphResolver } from './graphs.js';
import { ImageBandsResolver } from './imageBands.js';
import { ImageChipsResolver } from './imageChips.js';
import { ImageDisplayResolver } from './imageDisplay.js';
import { ImageFactsResolver } from './imageFacts.js';
import { ImageGeometryResolver } from './imageGeometry.js';
import { ImagePixelsResolver } from './imagePixels.js';
import { ImageQueryResolver } from './imageQueries.js';
import { CatalogRecordResolver } from './record.js';

export type { ImageryContext } from './context.js';

export const imageryResolvers = [
  ImageQueryResolver,
  GraphResolver,
  CatalogResolver,
  CatalogRecordResolver,
  ImageFactsResolver,
  ImageGeometryResolver,
  ImageBandsResolver,
  ImageDisplayResolver,
  ImageChipsResolver,
  ImagePixelsResolver,
] as const;
