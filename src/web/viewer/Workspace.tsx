import type { ReactNode } from 'react';
import { graphql } from './api/graphql.js';
import { useQuery } from './api/useQuery.js';
import { CatalogPanel } from './catalog/CatalogPanel.js';
import { Select } from './controls/fields.js';
import { TokenForm } from './controls/TokenForm.js';
import { ImagePanel } from './image/ImagePanel.js';
import { useImage } from './image/useImage.js';
import { FILE_INPUT, Ingest } from './ingest/Ingest.js';
import { Inspector } from './Inspector.js';
import { useOverlay } from './map/useMap.js';
import { VectorPanel } from './vectors/VectorPanel.js';
import { useView, type PanelProps } from './view.js';

const OFFERED = graphql(`
  query ViewerOffers {
    basemaps {
      name
      tileUrl
    }
    colormaps
  }
`);

const PANELS = { catalog: 'Catalog', image: 'Image', vectors: 'Vectors' };

export function Workspace({ refresh }: { refresh: () => void }): ReactNode {
  const { view, change } = useView();
  const offers = useQuery(OFFERED, {});
  const shown = useImage(view);

  const { basemaps = [], colormaps = [] } = offers.data ?? {};
  const basemap = view.basemap ? basemaps.find(({ name }) => name === view.basemap) : basemaps[0];
  useOverlay(
    'basemap',
    basemap && {
      source: { type: 'raster', tiles: [basemap.tileUrl], tileSize: 256 },
      layers: [{ type: 'raster' }],
    },
  );

  const named = view.panel && Object.hasOwn(PANELS, view.panel) ? view.panel : undefined;
  const panel = named ?? (view.image ? 'image' : view.index ? 'vectors' : 'catalog');
  const props = (name: string): PanelProps => ({ view, change, active: panel === name });
  const locked = ['UNAUTHENTICATED', 'FORBIDDEN'].includes(offers.error?.code ?? '');

  return (
    <>
      <aside>
        <header className="brand">
          <img src="assets/icon.svg" alt="" />
          <h1>Swath</h1>
          <button
            className="button"
            disabled={locked}
            onClick={() => document.getElementById(FILE_INPUT)?.click()}
          >
            Add a file
          </button>
        </header>
        {locked ? (
          <TokenForm reason={offers.error?.message ?? ''} onSaved={refresh} />
        ) : (
          <>
            <nav aria-label="Panels">
              {Object.entries(PANELS).map(([name, title]) => (
                <button key={name} aria-current={panel === name} onClick={() => change({ panel: name })}>
                  {title}
                </button>
              ))}
            </nav>
            <CatalogPanel {...props('catalog')} />
            <ImagePanel {...props('image')} {...{ shown, colormaps, refresh }} />
            <VectorPanel {...props('vectors')} />
          </>
        )}
        {basemaps.length > 0 && (
          <footer>
            <Select
              label="Basemap"
              value={basemap?.name ?? '-'}
              choices={[...basemaps.map(({ name }) => name), ['-', 'Outlines only']]}
              onChange={(name) => change({ basemap: name })}
            />
          </footer>
        )}
      </aside>
      <Inspector imageId={shown.source.data?.image.id} computedId={shown.computedId} />
      <Ingest
        onDone={(next) => {
          change(next);
          refresh();
        }}
      />
    </>
  );
}
