import type { ReactNode } from 'react';
import { graphql } from '../api/graphql.js';
import { useQuery } from '../api/useQuery.js';
import { Select, Switch, TextField } from '../controls/fields.js';
import { Empty, OpenInGraphiql, Status } from '../controls/status.js';
import { counted } from '../format.js';
import { fitBox, useFit, useMap } from '../map/useMap.js';
import type { PanelProps } from '../view.js';
import { Cells } from './Cells.js';
import { Histogram } from './Histogram.js';
import { Items, type Field } from './Items.js';

const INDICES = graphql(`
  query ViewerIndices {
    vectorIndices {
      name
      fields {
        name
        type
      }
    }
  }
`);

const MATCHES = graphql(`
  query ViewerMatches($filter: VectorFilter!) {
    vectorItems(filter: $filter) {
      totalCount
      tileUrl
      url
    }
    aggregations(filter: $filter, aggs: "geo_bounds,stats:item_date") {
      bounds
      stats {
        min
        max
      }
    }
  }
`);

/** The fields that tiles carry and that a legend can describe. */
function colorable(fields: Field[]): Field[] {
  const fits = ({ name, type }: Field): boolean =>
    type !== 'date' && (name.startsWith('attributes.') || name === 'item_type');
  return [...new Map(fields.filter(fits).map((field) => [field.name, field])).values()];
}

export function VectorPanel({ view, change, active }: PanelProps): ReactNode {
  const map = useMap();
  const listing = useQuery(INDICES, {});
  const filter = { index: view.index, query: view.query };
  const matches = useQuery(MATCHES, view.index ? { filter } : undefined);

  const indices = listing.data?.vectorIndices ?? [];
  const chosen = indices.filter(({ name }) => name === view.index);
  const fields = colorable((chosen.length > 0 ? chosen : indices).flatMap((index) => index.fields));
  const items = matches.data?.vectorItems;
  const [{ bounds } = {}, { stats: dates } = {}] = matches.data?.aggregations ?? [];
  useFit(view.image ? undefined : view.index, matches.loading ? undefined : bounds);

  return (
    <section className="panel" hidden={!active} aria-label="Vectors">
      {listing.data && indices.length === 0 ? (
        <Empty title="There are no vector items yet">
          Drop a zipped shapefile, GeoJSON or CSV on this page.
        </Empty>
      ) : (
        <Select
          label="Index"
          value={view.index}
          choices={[['', 'None'], ['*', 'All'], ...indices.map(({ name }) => name)]}
          onChange={(index) => change({ index, color: '' })}
        />
      )}
      {view.index && (
        <>
          <TextField
            label="Query"
            value={view.query}
            placeholder="item_date:[now-1y TO now]"
            onChange={(query) => change({ query })}
          />
          <div className="row">
            <Select
              label="Colour by"
              value={view.color}
              choices={[
                ['', 'Nothing'],
                ...fields.map(({ name }): [string, string] => [name, name.replace(/^attributes\./, '')]),
              ]}
              onChange={(color) => change({ color, cells: '' })}
            />
            <Switch label="Geohash cells" value={view.cells} onChange={(cells) => change({ cells })} />
          </div>
        </>
      )}
      <Status of={[listing, matches]} />
      {items?.totalCount === 0 && <Empty title="No item matches">Try a wider query.</Empty>}
      {items && bounds && (
        <>
          {view.cells ? (
            <Cells filter={filter} />
          ) : (
            <Items
              filter={filter}
              tileUrl={items.tileUrl}
              total={items.totalCount}
              colorBy={fields.find(({ name }) => name === view.color)}
            />
          )}
          <Histogram filter={filter} span={(dates?.max ?? 0) - (dates?.min ?? 0)} />
          <div className="row">
            <button className="button" onClick={() => fitBox(map, bounds)}>
              Go to {counted(items.totalCount, 'item')}
            </button>
            <a className="button" href={items.url} download>
              GeoJSON
            </a>
          </div>
        </>
      )}
      <OpenInGraphiql link={matches.link} />
    </section>
  );
}
