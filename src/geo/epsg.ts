import { readFileSync } from 'node:fs';
import { packageFile } from '../base/packageFile.js';

/** One published Helmert transformation to WGS 84. */
export interface Shift {
  /** Metres. */
  accuracy: number;
  /** West, south, east and north of where it holds. */
  area: number[];
  /** As PROJ's `+towgs84` takes them. */
  parameters: string;
}

export interface Datum {
  name: string;
  /** In PROJ's words: `+a=6378137 +rf=298.257223563`. */
  ellipsoid: string;
  /** The most accurate first. */
  shifts: Shift[];
}

export interface EpsgCrs {
  code: number;
  /** The code of the geographic CRS that stands for its datum. */
  datumCode: number;
  /** A PROJ string without a datum. */
  definition: string;
}

let table: string | undefined;

/** The rows of data/epsg.tsv that start with `pattern`. Searching the text is quicker than parsing all of it. */
function rows(pattern: string): string[][] {
  table ??= readFileSync(packageFile('data/epsg.tsv'), 'latin1');
  return [...table.matchAll(new RegExp(`\\n(${pattern}[^\\n]*)`, 'g'))].map((match) => match[1].split('\t'));
}

/** A pattern for a row's last column, where EPSG's and ESRI's names stand in lower case without punctuation. */
function named(name: string): string {
  return `[^\\n]*[\\t ]${name.toLowerCase().replace(/^d_|[^a-z0-9]/g, '')}(?=[ \\r\\n])`;
}

function toCrs([, code, datumCode, definition]: string[]): EpsgCrs {
  return { code: Number(code), datumCode: Number(datumCode), definition };
}

export function epsgCrs(code: number): EpsgCrs | undefined {
  return rows(`crs\\t${code}\\t`).map(toCrs).at(0);
}

export function epsgCrsNamed(name: string): EpsgCrs | undefined {
  return rows(`crs${named(name)}`)
    .map(toCrs)
    .at(0);
}

export function epsgCrsOnDatum(datumCode: number): EpsgCrs[] {
  return rows(`crs\\t\\d+\\t${datumCode}\\t`).map(toCrs);
}

export function datumCodeNamed(name: string): number | undefined {
  return rows(`datum${named(name)}`)
    .map((row) => Number(row[1]))
    .at(0);
}

export function epsgDatum(code: number): Datum | undefined {
  const row = rows(`datum\\t${code}\\t`).at(0);
  if (!row) return undefined;
  const shifts = rows(`shift\\t${code}\\t`).map(([, , accuracy, area, parameters]) => ({
    accuracy: Number(accuracy),
    area: area.split(' ').map(Number),
    parameters,
  }));
  return { name: Buffer.from(row[2], 'latin1').toString(), ellipsoid: row[3], shifts };
}
