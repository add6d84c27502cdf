import type { Feature } from 'geojson';
import { UNRESTRICTED } from '../base/caller.js';
import { WGS84 } from '../geo/crs.js';
import { signedArea } from '../geo/geometry/parts.js';
import { transformer } from '../geo/transformer.js';
import { toItem } from '../vector/feature.js';
import type { ItemStore } from '../vector/store.js';
import { GRID } from './delivery.js';
import { layOutParcels } from './town.js';

const INDEX = 'vector-sample-parcels';
const SOURCE = 'Synthetic sample';
const SPLITS = ['train', 'test', 'train', 'target'];

const idOf = (index: number): string => `sample-parcel-${String(index + 1).padStart(3, '0')}`;

/** Half are labelled to train on and a quarter to test on. The rest have no `class_name`. */
export function parcelFeatures(): Feature[] {
  const [west, , , north] = GRID.transform;
  const toLonLat = transformer(GRID.crs!, WGS84);
  return layOutParcels().map(({ street, number, corners, hasPool }, index) => {
    const ring = [...corners, corners[0]].map(([x, y]) => [west + x, north - y]);
    const [area, split] = [signedArea(ring), SPLITS[index % SPLITS.length]];
    if (area < 0) ring.reverse();
    return {
      type: 'Feature',
      id: idOf(index),
      geometry: {
        type: 'Polygon',
        coordinates: [ring.map(([x, y]) => toLonLat(x, y).map((degrees) => Number(degrees.toFixed(7))))],
      },
      properties: {
        name: `${number} ${street}`,
        item_type: 'Parcel',
        item_date: new Date(Date.UTC(2024, 0, 1 + ((index * 37) % 270))).toISOString(),
        ingest_source: SOURCE,
        attributes: {
          street,
          area_m2: Math.round(Math.abs(area)),
          split,
          ...(split !== 'target' && { class_name: hasPool ? 'Swimming pool' : 'No swimming pool' }),
        },
      },
    };
  });
}

/** Adds the sample's parcels, or takes them out again so that they are not mixed with a user's own items. */
export async function keepParcels(items: ItemStore, wanted: boolean): Promise<void> {
  const [first] = await items.get([idOf(0)], UNRESTRICTED);
  if (wanted === (first?.index === INDEX)) return;
  const defaults = { index: () => INDEX, now: new Date().toISOString(), ingestSource: SOURCE };
  const parcels = parcelFeatures().map((feature) => toItem(feature, defaults));
  if (wanted) await items.write(parcels, UNRESTRICTED);
  else await items.delete({ ids: parcels.map(({ id }) => id), filter: { index: INDEX } }, UNRESTRICTED);
}
