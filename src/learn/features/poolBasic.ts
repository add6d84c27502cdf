import { badInput } from '../../base/errors.js';
import type { Band } from '../../raster/description.js';
import { normalizedDifferences, type FeatureSet } from './featureSet.js';

const WORLDVIEW = ['coastal', 'blue', 'green', 'yellow', 'red', 'rededge', 'nir', 'nir2'];

/** Reflectance x 10,000, from DigitalGlobe's mltools. An angle does not depend on the scale. */
export const POOL = [1179, 2295, 2179, 759, 628, 186, 270, 110];
export const COVERED_POOL = [1584, 1808, 1150, 1104, 1035, 995, 1659, 1741];

/** Where each of WorldView's bands is. Eight bands with no names are taken to be in its order. */
function placesOf(bands: Band[]): number[] {
  const places = WORLDVIEW.map((name) => bands.findIndex((band) => band.name === name));
  if (!places.includes(-1)) return places;
  if (bands.length === 8 && bands.every(({ name }) => /^b\d$/.test(name))) return [...bands.keys()];
  throw badInput(
    `The feature set pool_basic needs the 8 multispectral bands of WorldView, and this image has ${bands.map(({ name }) => name).join(', ')}. Leave out "features" to use the default.`,
  );
}

/** In radians. */
function smallestAngle(bands: Float64Array[], signature: number[]): number {
  let largestCosine = -1;
  for (let i = 0; i < bands[0].length; i++) {
    let [product, squares] = [0, 0];
    for (let band = 0; band < bands.length; band++) {
      product += bands[band][i] * signature[band];
      squares += bands[band][i] ** 2;
    }
    if (squares > 0)
      largestCosine = Math.max(largestCosine, product / Math.sqrt(squares) / Math.hypot(...signature));
  }
  return Math.acos(Math.min(1, largestCosine));
}

export const poolBasic: FeatureSet = {
  name: 'pool_basic',
  names(bands) {
    placesOf(bands);
    return ['max_blue_rededge', 'max_green_rededge', 'min_angle_pool', 'min_angle_covered_pool'];
  },
  compute(pixels, bands) {
    const ordered = placesOf(bands).map((place) => pixels[place]);
    const [, blue, green, , , rededge] = ordered;
    const largest = (band: Float64Array): number =>
      normalizedDifferences(band, rededge).reduce((a, b) => Math.max(a, b), -Infinity);
    return [
      largest(blue),
      largest(green),
      smallestAngle(ordered, POOL),
      smallestAngle(ordered, COVERED_POOL),
    ];
  },
};
