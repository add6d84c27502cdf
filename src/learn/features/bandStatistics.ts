import type { Band } from '../../raster/description.js';
import { percentileOfSorted } from '../../raster/statistics/values.js';
import { normalizedDifferences, type FeatureSet } from './featureSet.js';

const STATISTICS = ['mean', 'std', 'min', 'p25', 'median', 'p75', 'max'];
const INDICES = { ndvi: ['nir', 'red'], ndwi: ['green', 'nir'], ndbi: ['swir1', 'nir'] };

function statisticsOf(values: Float64Array): number[] {
  if (values.length === 0) return STATISTICS.map(() => NaN);
  const sorted = values.toSorted();
  const mean = sorted.reduce((sum, value) => sum + value, 0) / sorted.length;
  const variance = sorted.reduce((sum, value) => sum + (value - mean) ** 2, 0) / sorted.length;
  return [
    mean,
    Math.sqrt(variance),
    ...[0, 25, 50, 75, 100].map((percent) => percentileOfSorted(sorted, percent)),
  ];
}

/** The usual indices that the bands allow. Bands with no known names are each compared with the next. */
function indicesOf(bands: Band[]): { name: string; pair: number[] }[] {
  const usual = Object.entries(INDICES)
    .map(([name, pair]) => ({
      name,
      pair: pair.map((wanted) => bands.findIndex((band) => band.name === wanted)),
    }))
    .filter(({ pair }) => !pair.includes(-1));
  if (usual.length > 0) return usual;
  return bands.slice(1).map((band, i) => ({ name: `${band.name}_vs_${bands[i].name}`, pair: [i + 1, i] }));
}

/** Seven statistics of each band and of each index. It suits any sensor. */
export const bandStatistics: FeatureSet = {
  name: 'band_statistics',
  names: (bands) =>
    [...bands, ...indicesOf(bands)].flatMap(({ name }) =>
      STATISTICS.map((statistic) => `${name}_${statistic}`),
    ),
  compute(pixels, bands) {
    const indices = indicesOf(bands).map(({ pair: [a, b] }) => normalizedDifferences(pixels[a], pixels[b]));
    return [...pixels, ...indices].flatMap(statisticsOf);
  },
};
