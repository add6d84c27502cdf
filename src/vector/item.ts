import type { Geometry } from 'geojson';

/** Who may see an item. `_ALL_` in either list names everyone. */
export interface Access {
  users: string[];
  groups: string[];
}

export const EVERYONE = '_ALL_';

export type Attributes = Record<string, unknown>;

/** A geometry in EPSG:4326 with GBDX's standard properties. `toItem` makes one from a feature. */
export interface Item {
  id: string;
  index: string;
  geometry: Geometry;
  name: string | null;
  text: string | null;
  itemType: string[];
  /** ISO 8601 in UTC, with or without milliseconds as it was written. */
  itemDate: string;
  ingestDate: string;
  ingestSource: string;
  source: string | null;
  format: string | null;
  originalCrs: string;
  attributes: Attributes;
  ingestAttributes: Attributes;
  /** Null where none was given, and everyone may see the item. */
  access: Access | null;
  /** Whether its feature had the id among the properties alone, as GBDX's do; it is given back the same way. */
  idInProperties?: boolean;
  /** Any JSON, kept with the item and never searched. */
  payload?: unknown;
}
