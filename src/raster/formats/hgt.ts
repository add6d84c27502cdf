import { badSource } from '../../base/errors.js';
import { fileName, type Blob } from '../../blob/blob.js';
import { WGS84 } from '../../geo/crs.js';
import { fromCentre } from '../tiff/georeference.js';
import { plainLayout, type Dataset } from './dataset.js';

const VOID = -32768;

/** An SRTM tile: a square of big-endian heights over one degree, placed by its name alone. */
export function readHgt(blob: Blob): Dataset {
  const name = fileName(blob.location);
  const corner = /([ns])(\d\d)([ew])(\d{3})/i.exec(name);
  if (!corner)
    throw badSource(
      `${name} is not named after its south-west corner, as N40W106.hgt is. Give it back its name.`,
    );
  const side = Math.sqrt(blob.size / 2);
  if (!Number.isInteger(side) || side < 2)
    throw badSource(`${name} is truncated: ${blob.size} bytes are not a square of heights. Copy it again.`);
  const lat = Number(corner[2]) * (/s/i.test(corner[1]) ? -1 : 1);
  const lon = Number(corner[4]) * (/w/i.test(corner[3]) ? -1 : 1);
  const [size, step] = [{ width: side, height: side }, 1 / (side - 1)];
  return {
    levels: [
      {
        image: plainLayout(blob, 0, {
          ...size,
          bandCount: 1,
          dataType: 'INT16',
          bits: 16,
          littleEndian: false,
          planar: false,
        }),
      },
    ],
    grid: { ...size, crs: WGS84, transform: fromCentre([lon, step, 0, lat + 1, 0, -step]) },
    bands: [{ name: 'elevation' }],
    nodata: VOID,
    metadata: {},
  };
}
