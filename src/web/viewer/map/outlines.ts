import type { FeatureCollection, MultiPolygon, Polygon, Position } from 'geojson';
import { feature } from 'topojson-client';

type Topology = Parameters<typeof feature>[0];

/** world-atlas joins rings across the antimeridian, which a flat map would draw right round the world. */
function unwrap(ring: Position[]): Position[] {
  let [last] = ring[0];
  const open = ring.map(([lon, lat]) => [(last = lon + 360 * Math.round((last - lon) / 360)), lat]);
  const circlesThePole = Math.abs(last - ring[0][0]) > 180;
  return circlesThePole ? [...open, [last, -90], [ring[0][0], -90], ring[0]] : open;
}

/** Natural Earth's countries, at 1:50 million. */
export async function countries(): Promise<FeatureCollection> {
  const atlas = (await import('world-atlas/countries-50m.json')).default as unknown as Topology;
  const all = feature(atlas, atlas.objects.countries) as FeatureCollection<Polygon | MultiPolygon>;
  for (const { geometry } of all.features) {
    if (geometry.type === 'Polygon') geometry.coordinates = geometry.coordinates.map(unwrap);
    else geometry.coordinates = geometry.coordinates.map((rings) => rings.map(unwrap));
  }
  return all;
}
