import { fileName, type Entry, type Listing } from '../blob/blob.js';
import { digitalGlobe } from './digitalGlobe.js';
import { ikonos } from './ikonos.js';
import { landsat } from './landsat.js';
import { loneFile } from './loneFile.js';
import type { Delivery, Found, Sensor } from './product.js';
import { sentinel1 } from './sentinel1.js';
import { sentinel2 } from './sentinel2.js';

/** Each takes its files from those that the ones before it left. */
const SENSORS: Sensor[] = [digitalGlobe, ikonos, landsat, sentinel1, sentinel2, loneFile];

const OTHER_IMAGERY = /\.(vrt|ntf|nitf|img|ecw|sid|hdf|h5|nc|tar|tar\.gz|tgz)$/i;

export const NOT_IMAGERY =
  'It is not a GeoTIFF, an SRTM tile or part of a product that Swath knows. Unpack it, or convert it with gdal_translate.';

/** The deliveries among some files, and the files that look like imagery but belong to none. Opens nothing. */
export function recognize(entries: Entry[]): { deliveries: Delivery[]; skipped: Listing['skipped'] } {
  let left = entries.map((entry): Found => ({
    ...entry,
    name: fileName(entry.location),
    folder: entry.location.replace(/[\\/][^\\/]*$/, ''),
  }));
  const deliveries = SENSORS.flatMap((sensor) => {
    const found = sensor(left);
    const taken = new Set(found.flatMap(({ files }) => files));
    left = left.filter((file) => !taken.has(file));
    return found;
  });
  return {
    deliveries,
    skipped: left
      .filter(({ name }) => OTHER_IMAGERY.test(name))
      .map(({ location }) => ({ path: location, reason: NOT_IMAGERY })),
  };
}
