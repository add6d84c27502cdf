import { Marker, type LngLat, type Map } from 'maplibre-gl';
import { useEffect, useState, type ReactNode } from 'react';
import { graphql } from './api/graphql.js';
import { useQuery } from './api/useQuery.js';
import { Facts, Status } from './controls/status.js';
import { formatDay, formatValue } from './format.js';
import { useMap } from './map/useMap.js';

const PIXEL = graphql(`
  query ViewerPixel($id: ID!, $point: [Float!]!) {
    image(id: $id) {
      bands {
        name
      }
      valuesAt(points: [$point])
    }
  }
`);

const ITEM = graphql(`
  query ViewerItem($id: ID!) {
    vectorItem(id: $id) {
      id
      name
      text
      itemType
      itemDate
      attributes
    }
  }
`);

/** Pixels by which a click may miss a point or a line. */
const REACH = 3;

function itemAt(map: Map, place: LngLat): string | undefined {
  const { x, y } = map.project(place);
  const near = map.queryRenderedFeatures([
    [x - REACH, y - REACH],
    [x + REACH, y + REACH],
  ]);
  return near.find(({ source }) => source === 'items')?.properties.id as string | undefined;
}

function Pixel({ id, place, name }: { id: string; place: LngLat; name?: string }): ReactNode {
  const pixel = useQuery(PIXEL, { id, point: place.wrap().toArray() });
  const image = pixel.data?.image;
  if (!image) return <Status of={[pixel]} />;
  const [values] = image.valuesAt;
  if (values.every((value) => value === null)) return <p className="note">The image has no pixel here.</p>;
  const text = (index: number): string => (values[index] === null ? 'masked' : formatValue(values[index]));
  return <Facts rows={image.bands.map((band, index) => [name ?? band.name, text(index)])} />;
}

function Item({ id }: { id: string }): ReactNode {
  const found = useQuery(ITEM, { id });
  const item = found.data?.vectorItem;
  if (!item) return <Status of={[found]} />;
  const attributes = Object.entries(item.attributes as Record<string, unknown>);
  return (
    <>
      <h2>{item.name ?? item.id}</h2>
      <p className="note">{[...item.itemType, formatDay(item.itemDate)].join(' · ')}</p>
      {item.text && <p>{item.text}</p>}
      <Facts rows={attributes.map(([name, value]) => [name, formatValue(value)])} />
    </>
  );
}

/** What lies under a click: the item's properties, and the image's values. */
export function Inspector({ imageId, computedId }: { imageId?: string; computedId?: string }): ReactNode {
  const map = useMap();
  const [spot, setSpot] = useState<{ place: LngLat; itemId?: string }>();

  useEffect(() => {
    const inspect = (place: LngLat): void => setSpot({ place, itemId: itemAt(map, place) });
    const clicks = map.on('click', ({ lngLat }) => inspect(lngLat));
    function onKey({ key, target }: KeyboardEvent): void {
      if (key === 'Enter' && target === map.getCanvas()) inspect(map.getCenter());
      if (key === 'Escape') setSpot(undefined);
    }
    addEventListener('keydown', onKey);
    return () => {
      clicks.unsubscribe();
      removeEventListener('keydown', onKey);
    };
  }, []);

  const shown = imageId || spot?.itemId ? spot : undefined;
  useEffect(() => {
    if (!shown) return;
    const element = Object.assign(document.createElement('div'), { className: 'spot' });
    const marker = new Marker({ element }).setLngLat(shown.place).addTo(map);
    return () => void marker.remove();
  }, [shown]);

  if (!shown) return null;
  const { place, itemId } = shown;
  return (
    <section className="card inspector" aria-label="Inspector" aria-live="polite">
      <header className="spread">
        <h3>{`${place.wrap().lng.toFixed(5)}, ${place.lat.toFixed(5)}`}</h3>
        <button className="close" aria-label="Close" onClick={() => setSpot(undefined)} />
      </header>
      {itemId && <Item id={itemId} />}
      {computedId && <Pixel id={computedId} place={place} name="formula" />}
      {imageId && <Pixel id={imageId} place={place} />}
    </section>
  );
}
