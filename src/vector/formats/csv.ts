import { writeWkt } from '../../geo/geometry/writeWkt.js';
import type { Scalar } from '../attributes.js';
import type { Item } from '../item.js';
import { flatRow } from './flat.js';

function cell(value: Scalar | null | undefined): string {
  if (typeof value !== 'string') return String(value ?? '');
  // A spreadsheet would run text that starts like a formula.
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** GDAL and QGIS take a column named WKT for the geometry. */
export function csvHeader(columns: string[]): string {
  return `${[...columns, 'WKT'].map(cell).join(',')}\r\n`;
}

export function csvLine(item: Item, columns: string[]): string {
  const row = flatRow(item);
  return `${columns.map((name) => cell(row.get(name))).join(',')},${cell(writeWkt(item.geometry))}\r\n`;
}
