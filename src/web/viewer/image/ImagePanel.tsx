import type { ReactNode } from 'react';
import { Select, Switch } from '../controls/fields.js';
import { Empty, Facts, OpenInGraphiql, Status } from '../controls/status.js';
import { formatCount, formatDay, formatValue } from '../format.js';
import { useFit, useOverlay, type Overlay } from '../map/useMap.js';
import { showImage, type PanelProps } from '../view.js';
import { Display } from './Display.js';
import { Download } from './Download.js';
import { Order } from './Order.js';
import type { ShownImage, TileJson } from './useImage.js';

const CORRECTIONS: [string, string][] = [
  ['', 'Default'],
  ['DN', 'Digital numbers'],
  ['RADIANCE', 'Radiance'],
  ['TOA', 'Top of atmosphere'],
  ['ACOMP', 'Surface reflectance'],
];

function tilesOf({ tiles, bounds, maxzoom }: TileJson): Overlay {
  // MapLibre takes no bounds that cross the antimeridian.
  const within = bounds[0] < bounds[2] ? { bounds } : {};
  return {
    source: { type: 'raster', tiles, tileSize: 256, maxzoom, ...within },
    layers: [{ type: 'raster', paint: { 'raster-fade-duration': 0 } }],
  };
}

interface Props extends PanelProps {
  shown: ShownImage;
  colormaps: string[];
  refresh: () => void;
}

export function ImagePanel({ view, change, active, shown, colormaps, refresh }: Props): ReactNode {
  const { source, rendering, computedId, picture } = shown;
  const image = source.data?.image;
  useOverlay('image', picture && tilesOf(picture.tileJson));
  useFit(view.image, source.loading ? undefined : (image?.tileJson as TileJson | undefined)?.bounds);

  if (!view.image) {
    return (
      <section className="panel" hidden={!active} aria-label="Image">
        <Empty title="No image is shown">Choose one in the catalog, or drop a GeoTIFF on this page.</Empty>
      </section>
    );
  }
  const record = image?.record;
  return (
    <section className="panel" hidden={!active} aria-label="Image">
      <header className="spread">
        <div>
          <h2>{record?.id ?? view.image}</h2>
          <p className="note">
            {[record?.sensor, record?.acquiredAt && formatDay(record.acquiredAt)].filter(Boolean).join(' · ')}
          </p>
        </div>
        <button className="close" aria-label="Hide the image" onClick={() => change(showImage(''))} />
      </header>
      {image && (
        <Facts
          rows={[
            ['Pixels', `${formatCount(image.shape.width)} × ${formatCount(image.shape.height)}`],
            ['Bands', `${image.bands.length}, ${image.dataType.toLowerCase()}`],
            ['Grid', `${image.proj.slice(0, 40)} at ${formatValue(image.gsd)}`],
          ]}
        />
      )}
      {/* These stay after an error, since one of them may be its cause. */}
      {(record?.id === view.image || view.correction || view.pansharpen) && (
        <div className="row">
          <Select
            label="Correction"
            value={view.correction}
            choices={CORRECTIONS}
            onChange={(correction) => change({ correction })}
          />
          <Switch
            label="Pansharpen"
            value={view.pansharpen}
            onChange={(pansharpen) => change({ pansharpen })}
          />
        </div>
      )}
      {image && <Display names={image.bands.map(({ name }) => name)} {...{ colormaps, view, change }} />}
      {source.error?.code === 'NOT_ORDERED' ? (
        <Order key={view.image} id={view.image} onDelivered={refresh} />
      ) : (
        <Status of={[source, rendering]} />
      )}
      {image && picture && <Download valuesId={computedId ?? image.id} pictureId={picture.id} />}
      <OpenInGraphiql link={rendering.link} />
    </section>
  );
}
