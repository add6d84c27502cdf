import type { Caller } from '../base/caller.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Images } from '../catalog/library.js';
import type { Pixels } from '../raster/pool/pool.js';

/** What jobs need of imagery. */
export interface Imagery {
  catalog: Catalog;
  images(caller: Caller): Images;
  /** The pixel threads, at a lower priority than requests have. */
  pixels(signal: AbortSignal): Pixels;
  /** A local folder for files in the making. */
  scratch: string;
}
