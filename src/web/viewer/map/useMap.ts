import type { LayerSpecification, Map, SourceSpecification } from 'maplibre-gl';
import { createContext, useContext, useEffect, useState } from 'react';
import type { Slot } from './createMap.js';

export const MapContext = createContext<Map | undefined>(undefined);

export const useMap = (): Map => useContext(MapContext) as Map;

type Unbound<Layer> = Layer extends unknown ? Omit<Layer, 'id' | 'source'> : never;

export interface Overlay {
  source: SourceSpecification;
  layers: Unbound<LayerSpecification>[];
}

/** Keeps a slot of the map showing `overlay`. Its layers are named `slot-0`, `slot-1` and so on. */
export function useOverlay(slot: Slot, overlay: Overlay | undefined): void {
  const map = useMap();
  useEffect(() => {
    if (!overlay) return;
    const layers = overlay.layers.map((layer, index) => ({ ...layer, id: `${slot}-${index}`, source: slot }));
    map.addSource(slot, overlay.source);
    for (const layer of layers) map.addLayer(layer, slot);
    return () => {
      for (const { id } of layers) map.removeLayer(id);
      map.removeSource(slot);
    };
  }, [JSON.stringify(overlay)]);
}

/** The part of the world that is in view, as a BBox. */
export function visibleBox(map: Map): number[] {
  const bounds = map.getBounds();
  const whole = bounds.getEast() - bounds.getWest() >= 360;
  const [west, east] = whole
    ? [-180, 180]
    : [bounds.getSouthWest().wrap().lng, bounds.getNorthEast().wrap().lng];
  return [west, bounds.getSouth(), east, bounds.getNorth()].map((degrees) => Number(degrees.toFixed(6)));
}

/** Renders again whenever the map comes to rest. */
export function useViewport(): { bbox: number[]; zoom: number } {
  const map = useMap();
  const read = (): { bbox: number[]; zoom: number } => ({ bbox: visibleBox(map), zoom: map.getZoom() });
  const [viewport, setViewport] = useState(read);
  useEffect(() => {
    const moves = map.on('moveend', () => setViewport(read()));
    return () => moves.unsubscribe();
  }, []);
  return viewport;
}

export function fitBox(map: Map, [west, south, east, north]: number[]): void {
  const clamp = (lat: number): number => Math.max(-85, Math.min(85, lat));
  map.fitBounds([west, clamp(south), east < west ? east + 360 : east, clamp(north)], {
    padding: 32,
    maxZoom: 19,
    animate: false,
  });
}

/** Whether the page's URL came with a position, read before the map writes one. */
const OPENED_AT_A_PLACE = location.hash !== '';

/** Goes to `box` when `subject` changes. A position in the URL wins over the subject that came with it. */
export function useFit(subject: string | undefined, box: number[] | null | undefined): void {
  const map = useMap();
  const [fitted, setFitted] = useState(OPENED_AT_A_PLACE ? subject : undefined);
  useEffect(() => {
    if (subject === fitted || (subject && !box)) return;
    if (subject && box) fitBox(map, box);
    setFitted(subject);
  }, [subject, box]);
}
