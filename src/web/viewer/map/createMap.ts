import { Map, NavigationControl, ScaleControl, type GeoJSONSource } from 'maplibre-gl';
import { countries } from './outlines.js';

/** From the bottom up. A slot is an invisible layer, which its own layers go under. */
export const SLOTS = ['basemap', 'image', 'footprints', 'cells', 'items'] as const;

export type Slot = (typeof SLOTS)[number];

export function createMap(container: HTMLElement): Map {
  const map = new Map({
    container,
    hash: true,
    center: [0, 25],
    zoom: 1.3,
    dragRotate: false,
    touchPitch: false,
    attributionControl: { compact: true },
    style: {
      version: 8,
      sources: {
        land: {
          type: 'geojson',
          data: { type: 'FeatureCollection', features: [] },
          attribution: 'Natural Earth',
        },
      },
      layers: [
        { id: 'sea', type: 'background', paint: { 'background-color': '#0a141c' } },
        { id: 'land', type: 'fill', source: 'land', paint: { 'fill-color': '#16242f' } },
        { id: 'borders', type: 'line', source: 'land', paint: { 'line-color': '#2f4454' } },
        ...SLOTS.map((id) => ({ id, type: 'background' as const, layout: { visibility: 'none' as const } })),
      ],
    },
  });
  map.touchZoomRotate.disableRotation();
  map.keyboard.disableRotation();
  map.addControl(new NavigationControl({ showCompass: false }), 'bottom-right');
  map.addControl(new ScaleControl(), 'bottom-left');
  map.getCanvas().setAttribute('aria-label', 'Map. Arrows move it, and Enter inspects its centre.');
  void Promise.all([countries(), map.once('style.load')]).then(([land]) =>
    map.getSource<GeoJSONSource>('land')?.setData(land),
  );
  return map;
}
