import type { Geometry } from 'geojson';
import { badSource } from '../../../base/errors.js';
import { excerpt } from '../../../base/json.js';
import { parseGeometry } from '../../../geo/geometry/parse.js';
import type { InputFile } from '../file.js';
import {
  inBatches,
  rejection,
  type Layer,
  type LayerFiles,
  type ReadOptions,
  type Rejection,
  type Row,
} from '../layer.js';
import { ColumnSurvey, type CellReader } from './columns.js';
import { readCoordinate, type Decimal } from './numbers.js';
import { openTable, type Table } from './table.js';

/** The one value that all who have one agree on. */
function agreed<T>(values: (T | undefined)[]): T | undefined {
  const given = new Set(values.filter((value) => value !== undefined));
  return given.size === 1 ? [...given][0] : undefined;
}

/** Why a row is no feature, by a look that parses nothing. Rows of units or totals must not shape the types. */
function flaw(cells: string[], { columns, geometry, separator }: Table): string | undefined {
  if (cells.findLastIndex(Boolean) >= columns.length) {
    return `It has ${cells.length} cells, and the header has ${columns.length}. Put quotes round a value that holds ${excerpt(separator)}.`;
  }
  if ('geometry' in geometry)
    return /[({]/.test(cells[geometry.geometry] ?? '') ? undefined : 'It has no geometry.';
  const bad = [geometry.x, geometry.y].find((i) => readCoordinate(cells[i] ?? '', undefined) === undefined);
  if (bad === undefined) return undefined;
  return `The column "${columns[bad]}" ${cells[bad] ? `has ${excerpt(cells[bad])}, which is not a coordinate` : 'is empty'}.`;
}

interface Conventions {
  readers: CellReader[];
  /** Of the coordinates, where they show it. */
  decimal?: Decimal;
  /** What a column of PostGIS's extended WKT names. */
  crs?: string;
}

async function survey(table: Table, name: string, options: ReadOptions): Promise<Conventions> {
  const { geometry, separator } = table;
  const surveys = table.columns.map((column) => new ColumnSurvey(column, options));
  const short: number[] = [];
  let [last, crs] = [0, undefined as string | undefined];
  for await (const batch of table.rows()) {
    for (const { row, cells } of batch) {
      last = row;
      if (cells.length < surveys.length && short.length < 2) short.push(row);
      if (flaw(cells, table)) continue;
      if ('geometry' in geometry) crs ??= /^SRID=(\d+);/i.exec(cells[geometry.geometry])?.[1];
      surveys.forEach((column, i) => column.see(cells[i] ?? '', row));
    }
  }
  if (short.length === 1 && short[0] === last && !table.endsInLineBreak()) {
    throw badSource(`${name} is cut short: it ends in the middle of row ${last}. Copy or export it again.`);
  }

  const axes = 'x' in geometry ? [surveys[geometry.x], surveys[geometry.y]] : [];
  const proved = agreed(surveys.map((column) => column.decimal));
  const file = {
    // Where commas separate cells they are no decimal mark. Elsewhere the file must show which it uses.
    decimal: proved ?? (separator === ',' ? '.' : undefined),
    dateOrder: agreed(surveys.map((column) => column.dateOrder)),
  };
  const inDegrees = 'x' in geometry && geometry.areLonLat;
  // No angle has thousands, so 8,541 in degrees proves a decimal comma.
  if (inDegrees) file.decimal = proved ?? agreed(axes.map((axis) => axis.markSeen)) ?? file.decimal;
  const decimal = inDegrees ? undefined : (agreed(axes.map((axis) => axis.decimal)) ?? file.decimal);
  const coordinate: CellReader = (cell) => readCoordinate(cell, decimal);
  const readers = surveys.map((column) => (axes.includes(column) ? coordinate : column.reader(file)));
  return { readers, decimal, crs: crs && `EPSG:${crs}` };
}

async function open(file: InputFile, options: ReadOptions): Promise<Layer> {
  const table = await openTable(file, options);
  const { columns, geometry } = table;
  const { readers, decimal, crs } = await survey(table, file.name, options);
  const shapeColumn = 'geometry' in geometry ? geometry.geometry : -1;

  function geometryOf(cells: string[]): Geometry {
    if ('geometry' in geometry) return parseGeometry(cells[shapeColumn].replace(/^SRID=\d+;/i, ''));
    return {
      type: 'Point',
      coordinates: [geometry.x, geometry.y].map((i) => readCoordinate(cells[i], decimal)!),
    };
  }

  function toRow({ row, cells }: { row: number; cells: string[] }): Row | Rejection {
    const reason = flaw(cells, table);
    if (reason) return { row, reason };
    const properties: Record<string, unknown> = {};
    for (let i = 0; i < columns.length; i++)
      if (i !== shapeColumn) properties[columns[i]] = readers[i](cells[i] ?? '');
    try {
      return { row, geometry: geometryOf(cells), properties };
    } catch (error) {
      return rejection(row, error);
    }
  }

  return {
    crs,
    impliesLonLat: 'x' in geometry && geometry.areLonLat,
    columns,
    async *rows() {
      for await (const rows of table.rows()) for (const batch of inBatches(rows)) yield batch.map(toRow);
    },
  };
}

export function csv(file: InputFile): LayerFiles {
  return { name: file.name, files: [file], passes: 2, open: (options) => open(file, options) };
}
