import type { BBox } from './geometry/bounds.js';

const ALPHABET = '0123456789bcdefghjkmnpqrstuvwxyz';

/** Characters. Twelve are 60 bits, or about 4 cm. */
export const MAX_PRECISION = 12;

/** The low 15 bits, with a zero between each two. */
function spread(value: number): number {
  let bits = value & 0x7fff;
  bits = (bits | (bits << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

function step(degrees: number, limit: number): number {
  // Halving first keeps a tiny negative coordinate from rounding up to the equator or the prime meridian.
  const index = Math.floor((degrees / limit) * 2 ** 29) + 2 ** 29;
  return Math.max(0, Math.min(2 ** 30 - 1, index));
}

/** Arithmetic on bigints would take longer than all the rest. */
const joined = new DataView(new ArrayBuffer(8));

/** A point's longest geohash as an integer, which also orders points along a Z curve. */
export function geohashBits(lon: number, lat: number): bigint {
  const x = step(lon, 180);
  const y = step(lat, 90);
  const high = (spread(x >> 15) << 1) | spread(y >> 15);
  const low = (spread(x) << 1) | spread(y);
  joined.setUint32(0, high >>> 2);
  joined.setUint32(4, (high << 30) | low);
  return joined.getBigUint64(0);
}

/** `bits` holds five bits for each of `precision` characters. */
export function geohashText(bits: bigint, precision: number): string {
  return [...bits.toString(32).padStart(precision, '0')]
    .map((digit) => ALPHABET[parseInt(digit, 32)])
    .join('');
}

export function geohashOf(lon: number, lat: number, precision: number): string {
  return geohashText(geohashBits(lon, lat) >> BigInt(5 * (MAX_PRECISION - precision)), precision);
}

export function geohashBounds(hash: string): BBox {
  const box: BBox = [-180, -90, 180, 90];
  for (let bit = 0; bit < hash.length * 5; bit++) {
    const axis = bit % 2;
    const upper = (ALPHABET.indexOf(hash[Math.floor(bit / 5)]) >> (4 - (bit % 5))) & 1;
    box[upper ? axis : axis + 2] = (box[axis] + box[axis + 2]) / 2;
  }
  return box;
}
