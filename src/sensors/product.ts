import type { Entry } from '../blob/blob.js';
import type { BBox } from '../geo/geometry/bounds.js';
import type { Rpc } from '../geo/rpc.js';
import type { Band } from '../raster/description.js';

/** One image of a product: a band's file, or a scene that may be cut into tiles. Plain data, which the catalog stores. */
export interface Part {
  id: string;
  /** What a user asks for it by: MS, PAN, SWIR, 10m, VH and so on. */
  group: string;
  /** Each with its first column and row in the part, which is what places the tiles of a raw image. */
  tiles: { location: string; x: number; y: number }[];
  /** Default: as the file names them. */
  bands?: Band[];
  /** Whether a pixel that is 0 in every band is the vendor's fill. */
  zeroIsFill: boolean;
  rpc?: Rpc;
  /** Where it lies, for a file that does not say. */
  extent?: { crs: string; bounds: BBox };
}

export interface Product {
  id: string;
  /** Other ids that find it. */
  aliases: string[];
  /** Set where the id is only a file's name, which another file may have too. */
  namedAfterFile?: boolean;
  types: string[];
  sensor?: string;
  /** ISO 8601. */
  acquiredAt?: string;
  /** Under GBDX's names. */
  properties: Record<string, string | number | undefined>;
  /** Whether the parts of one group are its bands, to be stacked, or scenes, to be mosaicked. */
  arrangement: 'bands' | 'scenes';
  parts: Part[];
  browse?: string;
  /** What the delivery should have and lacks, each fit to follow "The delivery lacks". */
  missing: string[];
}

/** A file with what recognition needs of its name. */
export interface Found extends Entry {
  folder: string;
  name: string;
}

/** The files that make one product. */
export interface Delivery {
  /** The first names the delivery, and stays the same while others come and go. */
  files: Found[];
  read(text: (file: Found) => Promise<string>): Promise<Product>;
}

/** Recognises one family's deliveries by their files' names alone, so that a scan opens no file that it has seen. */
export type Sensor = (files: Found[]) => Delivery[];

export const RASTER_FILE = /\.(tiff?|gtiff?|jp2)$/i;

export function stemOf(name: string): string {
  return name.replace(/\.[^.]*$/, '');
}

export function groupBy<T>(items: T[], keyOf: (item: T) => string | undefined): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key === undefined) continue;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return groups;
}

export function singleTile({ location }: Found): Part['tiles'] {
  return [{ location, x: 0, y: 0 }];
}

/** Undefined where the text is no time. One without a zone is in UTC. */
export function isoTime(text: string | undefined): string | undefined {
  const time = Date.parse(text?.trim().replace(/(T[\d:.]+)$/, '$1Z') ?? '');
  return Number.isNaN(time) ? undefined : new Date(time).toISOString();
}
