import type { ExpressionSpecification } from 'maplibre-gl';
import type { ReactNode } from 'react';
import type { VectorFilter } from '../../generated/graphql.js';
import { graphql } from '../api/graphql.js';
import { useQuery } from '../api/useQuery.js';
import { Status } from '../controls/status.js';
import { useOverlay, type Overlay } from '../map/useMap.js';
import { byAmount, byClass, classColors, OTHER, PALETTE, PLAIN } from './colors.js';
import { ClassLegend, RampLegend } from './Legend.js';

const LEGEND = graphql(`
  query ViewerLegend($filter: VectorFilter!, $aggs: String!, $count: Int!) {
    aggregations(filter: $filter, aggs: $aggs, count: $count) {
      buckets {
        key
        count
      }
      stats {
        min
        max
      }
    }
  }
`);

export interface Field {
  name: string;
  type: string;
}

function tilesOf(tileUrl: string, color: ExpressionSpecification | string): Overlay {
  const of = (type: string): { 'source-layer': string; filter: ExpressionSpecification } => ({
    'source-layer': 'items',
    filter: ['==', ['geometry-type'], type],
  });
  const dot = {
    'circle-color': color,
    'circle-radius': 4,
    'circle-stroke-width': 1,
    'circle-stroke-color': '#0a141c',
  };
  return {
    source: { type: 'vector', tiles: [tileUrl], maxzoom: 18 },
    layers: [
      { type: 'fill', ...of('Polygon'), paint: { 'fill-color': color, 'fill-opacity': 0.14 } },
      { type: 'line', ...of('Polygon'), paint: { 'line-color': color, 'line-width': 1.5 } },
      { type: 'line', ...of('LineString'), paint: { 'line-color': color, 'line-width': 2 } },
      { type: 'circle', ...of('Point'), paint: dot },
    ],
  };
}

function aggregationOf({ name, type }: Field): string {
  const escaped = name.replace(/[;,()\\]/g, '\\$&');
  if (type === 'number') return `stats:${escaped}`;
  return `terms:${escaped}${type === 'text' ? '_raw' : ''}`;
}

interface Props {
  filter: VectorFilter;
  tileUrl: string;
  total: number;
  colorBy?: Field;
}

/** The matching items as tiles on the map, and the legend of their colours. */
export function Items({ filter, tileUrl, total, colorBy }: Props): ReactNode {
  const legend = useQuery(LEGEND, colorBy && { filter, aggs: aggregationOf(colorBy), count: PALETTE.length });
  const { buckets, stats } = (!legend.loading && legend.data?.aggregations[0]) || {};
  const property = colorBy?.name.replace(/^attributes\./, '') ?? '';
  const colors = classColors(buckets?.map(({ key }) => key) ?? []);
  const [min, max] = [stats?.min ?? 0, stats?.max ?? 0];

  const color = buckets ? byClass(property, colors) : stats ? byAmount(property, min, max) : PLAIN;
  useOverlay('items', legend.loading ? undefined : tilesOf(tileUrl, color));

  const rows = buckets?.map(({ key, count }, index) => ({ name: key, color: colors[index][1], count }));
  const rest = total - (rows ?? []).reduce((sum, { count }) => sum + count, 0);
  if (rest > 0) rows?.push({ name: 'Other or none', color: OTHER, count: rest });
  return (
    <>
      <Status of={[legend]} />
      {rows && <ClassLegend rows={rows} />}
      {stats && <RampLegend min={min} max={max} />}
    </>
  );
}
