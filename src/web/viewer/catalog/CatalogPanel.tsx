import type { Geometry, Position } from 'geojson';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import type { ViewerCatalogQuery } from '../../generated/graphql.js';
import { graphql } from '../api/graphql.js';
import { useQuery } from '../api/useQuery.js';
import { Switch, TextField } from '../controls/fields.js';
import { Empty, OpenInGraphiql, Status } from '../controls/status.js';
import { counted, formatDay } from '../format.js';
import { useFit, useOverlay, useViewport, type Overlay } from '../map/useMap.js';
import { showImage, type PanelProps, type ViewProps } from '../view.js';

const CATALOG = graphql(`
  query ViewerCatalog($query: String, $bbox: BBox, $after: String) {
    catalog(filter: { query: $query, bbox: $bbox }, sort: "item_date:desc", first: 50, after: $after) {
      totalCount
      pageInfo {
        hasNextPage
        endCursor
      }
      nodes {
        id
        sensor
        acquiredAt
        cloudCover
        isOrdered
        browseUrl
        footprint
      }
    }
  }
`);

type CatalogRecord = ViewerCatalogQuery['catalog']['nodes'][number];

function cornersOf(footprint: Geometry): Position[] {
  if (footprint.type === 'Polygon') return footprint.coordinates[0];
  return footprint.type === 'MultiPolygon' ? footprint.coordinates.flatMap(([outline]) => outline) : [];
}

function boxAround(footprints: Geometry[]): number[] | undefined {
  const corners = footprints.flatMap(cornersOf);
  if (corners.length === 0) return undefined;
  const [lons, lats] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
  return [Math.min(...lons), Math.min(...lats), Math.max(...lons), Math.max(...lats)];
}

function footprints(records: CatalogRecord[]): Overlay {
  // From far out a scene is smaller than a pixel, so each also gets a dot.
  const geometries = records.flatMap(({ footprint }): Geometry[] => [
    footprint,
    { type: 'MultiPoint', coordinates: cornersOf(footprint).slice(0, 1) },
  ]);
  const dot = { 'circle-color': '#4fd1b5', 'circle-radius': 4 };
  return {
    source: { type: 'geojson', data: { type: 'GeometryCollection', geometries }, tolerance: 0 },
    layers: [
      { type: 'line', paint: { 'line-color': '#4fd1b5', 'line-width': 1.5 } },
      { type: 'circle', maxzoom: 8, filter: ['==', ['geometry-type'], 'Point'], paint: dot },
    ],
  };
}

function RecordRow({ record, view, change }: { record: CatalogRecord } & ViewProps): ReactNode {
  const { id, sensor, acquiredAt, cloudCover, isOrdered, browseUrl } = record;
  const facts = [
    acquiredAt && formatDay(acquiredAt),
    cloudCover != null && `${Math.round(cloudCover)}% cloud`,
  ];
  return (
    <button
      className="record"
      aria-current={id === view.image}
      onClick={() => change({ ...showImage(id), panel: 'image' })}
    >
      <span className="thumbnail">{browseUrl && <img src={browseUrl} alt="" loading="lazy" />}</span>
      <span>
        <strong title={id}>{id}</strong>
        <small>{sensor}</small>
        <small>{facts.filter(Boolean).join(' · ')}</small>
        {!isOrdered && <em className="tag">In the archive</em>}
      </span>
    </button>
  );
}

export function CatalogPanel({ view, change, active }: PanelProps): ReactNode {
  const viewport = useViewport();
  const filter = { query: view.search, bbox: view.nearby ? viewport.bbox : undefined };
  const [pages, setPages] = useState({ filter: '', cursors: [] as string[] });
  const cursors = pages.filter === JSON.stringify(filter) ? pages.cursors : [];
  const turnTo = (next: string[]): void => setPages({ filter: JSON.stringify(filter), cursors: next });

  const search = useQuery(CATALOG, { ...filter, after: cursors.at(-1) });
  const catalog = search.data?.catalog;
  const records = catalog?.nodes ?? [];
  useOverlay('footprints', active ? footprints(records) : undefined);
  const leads = !view.image && !view.index && !view.nearby;
  const box = search.loading ? undefined : boxAround(records.map(({ footprint }) => footprint));
  useFit(leads ? `search ${view.search}` : undefined, box);

  // A catalog of one place opens on its newest image, since footprints alone would show nothing of it.
  const untouched = useRef(location.search === '');
  useEffect(() => {
    if (!catalog || !untouched.current) return;
    untouched.current = false;
    const newest = records.find(({ isOrdered }) => isOrdered);
    const onePlace = box && box[2] - box[0] < 1 && box[3] - box[1] < 1;
    if (newest && onePlace && location.search === '')
      change({ image: newest.id, panel: 'catalog' }, 'replaceState');
  }, [catalog]);

  return (
    <section className="panel" hidden={!active} aria-label="Catalog">
      <TextField
        label="Search"
        value={view.search}
        placeholder="attributes.cloudCover:<10"
        onChange={(search) => change({ search })}
      />
      <div className="spread">
        <Switch label="Only in view" value={view.nearby} onChange={(nearby) => change({ nearby })} />
        {catalog && <span className="note">{counted(catalog.totalCount, 'record')}</span>}
      </div>
      <Status of={[search]} />
      {catalog?.totalCount === 0 &&
        (filter.query || filter.bbox ? (
          <Empty title="No record matches">Try a wider search.</Empty>
        ) : (
          <Empty title="The catalog is empty">
            Start Swath with a folder of imagery, or drop a GeoTIFF on this page.
          </Empty>
        ))}
      <div className="records">
        {records.map((record) => (
          <RecordRow key={record.id} {...{ record, view, change }} />
        ))}
      </div>
      {(cursors.length > 0 || catalog?.pageInfo.hasNextPage) && (
        <div className="row">
          <button
            className="button"
            disabled={cursors.length === 0}
            onClick={() => turnTo(cursors.slice(0, -1))}
          >
            Newer
          </button>
          <button
            className="button"
            disabled={search.loading || !catalog?.pageInfo.hasNextPage}
            onClick={() => turnTo([...cursors, catalog?.pageInfo.endCursor ?? ''])}
          >
            Older
          </button>
        </div>
      )}
      <OpenInGraphiql link={search.link} />
    </section>
  );
}
