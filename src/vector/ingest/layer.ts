import type { Geometry } from 'geojson';
import { SwathError } from '../../base/errors.js';
import type { InputFile, ReadLimits } from './file.js';
import type { Mapping } from './mapping.js';

/** `row` counts from 1: a record, a feature, or the row that a spreadsheet shows. */
export interface Row {
  row: number;
  /** Checked, and in the layer's CRS. */
  geometry: Geometry;
  properties: Record<string, unknown>;
  /** A GeoJSON Feature's own. */
  id?: unknown;
}

export interface Rejection {
  row: number;
  reason: string;
}

/** One table of features: a shapefile, a GeoJSON file or a CSV. */
export interface Layer {
  /** The CRS that the file declares, unparsed. */
  crs?: string;
  /** Whether its format or its column names imply longitude and latitude. */
  impliesLonLat: boolean;
  /** The names of its columns, where the format lists them. */
  columns?: string[];
  /** The rows in batches. Throws where the file as a whole is damaged. */
  rows(share?: Share): AsyncIterable<(Row | Rejection)[]>;
}

/** A layer that was found, but not yet read. */
export interface LayerFiles {
  name: string;
  /** The files that hold its rows. */
  files: InputFile[];
  /** How many times those are read, to estimate progress. */
  passes: number;
  open(options: ReadOptions): Promise<Layer>;
}

/** Of `count` threads that divide a layer's rows, the one numbered `index` from 0. */
export interface Share {
  index: number;
  count: number;
}

export interface ReadOptions {
  mapping: Mapping;
  limits: ReadLimits;
  warn: (note: string) => void;
}

/** Few enough that a batch is garbage before the collector would have to copy it. */
export const BATCH_ROWS = 200;

export function* inBatches<T>(all: T[]): Generator<T[]> {
  for (let start = 0; start < all.length; start += BATCH_ROWS) yield all.slice(start, start + BATCH_ROWS);
}

/** An error about one row's content, as its rejection. Any other error goes on up. */
export function rejection(row: number, error: unknown): Rejection {
  if (error instanceof SwathError) return { row, reason: error.message };
  throw error;
}

/** Names for a table's columns: a blank one is named by its place, and a repeated one is numbered. */
export function uniqueNames(names: string[]): string[] {
  const taken = new Map([['__proto__', 1]]);
  return names.map((given, index) => {
    const base = given || `column_${index + 1}`;
    let name = base;
    while (taken.has(name)) {
      taken.set(base, taken.get(base)! + 1);
      name = `${base}_${taken.get(base)}`;
    }
    taken.set(name, 1);
    return name;
  });
}
