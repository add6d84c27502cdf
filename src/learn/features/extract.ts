import { badInput } from '../../base/errors.js';
import { packageFile } from '../../base/packageFile.js';
import type { Image } from '../../raster/graph/image.js';
import type { Pixels } from '../../raster/pool/pool.js';
import { askZones, zoneWindow } from '../../raster/statistics/population.js';
import type { Item } from '../../vector/item.js';
import type { Matrix } from '../forest/samples.js';
import type { FeatureSet } from './featureSet.js';

/** Each item's features; null where it has no valid pixel. Neighbours are cut from one read of their tile. */
export async function extractFeatures(
  pixels: Pixels,
  image: Image,
  set: FeatureSet,
  items: Item[],
): Promise<(Float32Array | null)[]> {
  const zones = items.map(({ geometry }) => ({ geometry, window: zoneWindow(image, geometry) }));
  const module = packageFile('dist/learn/features/measure.js');
  const question = {
    kind: 'measure',
    module,
    name: 'measureFeatures',
    argument: { name: set.name, file: set.file },
  } as const;
  const rows = (await askZones(pixels, image, zones, question)) as (Float32Array | null)[];
  const count = set.names(image.description.bands).length;
  const odd = rows.find((row) => row && row.length !== count);
  if (odd) throw badInput(`The feature set ${set.name} names ${count} features, and computed ${odd.length}.`);
  return rows;
}

export function matrixOf(rows: Float32Array[], features: number): Matrix {
  const values = new Float32Array(rows.length * features);
  rows.forEach((row, index) => values.set(row, index * features));
  return { values, rows: rows.length, features };
}
