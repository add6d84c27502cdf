import { geohashBounds, geohashText, MAX_PRECISION } from '../../geo/geohash.js';
import { boxGeometry } from '../../geo/geometry/bounds.js';
import { integer, sql } from '../../store/sql.js';
import type { Kind } from './kind.js';

export const geohash: Kind = ({ argument = '6', mistake }) => {
  const precision = Number(argument);
  if (!/^\d+$/.test(argument) || precision < 1 || precision > MAX_PRECISION) {
    throw mistake(`a geohash has 1 to ${MAX_PRECISION} characters, not "${argument}".`);
  }
  return {
    type: 'buckets',
    keys: {
      sources: [sql`(cell >> ${integer(5 * (MAX_PRECISION - precision))})`],
      split: ([number]) => [{ number }],
    },
    top: true,
    label(bits) {
      const key = geohashText(BigInt(bits), precision);
      return { key, geometry: boxGeometry(geohashBounds(key)) };
    },
  };
};
