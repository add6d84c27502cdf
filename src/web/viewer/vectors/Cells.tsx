import type { Geometry } from 'geojson';
import type { ReactNode } from 'react';
import type { VectorFilter } from '../../generated/graphql.js';
import { graphql } from '../api/graphql.js';
import { useQuery } from '../api/useQuery.js';
import { Status } from '../controls/status.js';
import { counted } from '../format.js';
import { useOverlay, useViewport } from '../map/useMap.js';
import { byAmount } from './colors.js';
import { RampLegend } from './Legend.js';

const CELLS = graphql(`
  query ViewerCells($filter: VectorFilter!, $aggs: String!) {
    aggregations(filter: $filter, aggs: $aggs, count: 5000) {
      buckets {
        count
        geometry
      }
    }
  }
`);

/** A geohash character holds 2.5 bits of longitude, and the world is 2^(zoom + 9) pixels wide: cells get about 50. */
const precisionAt = (zoom: number): number => Math.max(1, Math.min(12, Math.round((zoom + 3) / 2.5)));

/** The items in view, counted in geohash cells that suit the zoom. */
export function Cells({ filter }: { filter: VectorFilter }): ReactNode {
  const { bbox, zoom } = useViewport();
  const cells = useQuery(CELLS, { filter: { ...filter, bbox }, aggs: `geohash:${precisionAt(zoom)}` });
  const buckets = cells.data?.aggregations[0].buckets ?? [];
  const most = buckets[0]?.count ?? 0;
  const features = buckets.map(({ count, geometry }) => ({
    type: 'Feature' as const,
    geometry: geometry as Geometry,
    properties: { count },
  }));
  const color = byAmount('count', 1, most);
  useOverlay('cells', {
    source: { type: 'geojson', data: { type: 'FeatureCollection', features } },
    layers: [
      { type: 'fill', paint: { 'fill-color': color, 'fill-opacity': 0.6, 'fill-outline-color': '#0a141c' } },
    ],
  });

  return (
    <>
      <Status of={[cells]} />
      {cells.data && <h3>Items in {counted(buckets.length, 'cell')}</h3>}
      {most > 1 && <RampLegend min={1} max={most} />}
    </>
  );
}
