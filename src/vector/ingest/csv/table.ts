import { finished } from 'node:stream/promises';
import { CsvError, parse, type Options } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { badSource, SwathError } from '../../../base/errors.js';
import { excerpt } from '../../../base/json.js';
import { startOfText, streamText } from '../encoding.js';
import type { InputFile } from '../file.js';
import { uniqueNames, type ReadOptions } from '../layer.js';
import { geometryColumns, type GeometryColumns } from './header.js';

const SEPARATORS = [',', ';', '\t', '|'];
/** How far down the header may be, below titles and export details. */
const HEADER_ROWS = 100;

interface Header {
  row: number;
  separator: string;
  columns: string[];
  geometry: GeometryColumns;
}

export interface Table extends Header {
  /** The rows below the header that are not empty, in batches. `row` is the number that a spreadsheet shows. */
  rows(): AsyncIterable<{ row: number; cells: string[] }[]>;
  /** Known once the rows have been read. */
  endsInLineBreak(): boolean;
}

function dialect(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    // Lets a quoted cell follow ", ". With tabs it would swallow empty cells.
    ltrim: delimiter !== '\t',
  };
}

function tidy(cell: string): string {
  // Excel keeps a code's leading zeros by writing ="00123".
  let text = cell.startsWith('="') && cell.endsWith('"') ? cell.slice(2, -1) : cell;
  // Exports, Swath's among them, put an apostrophe before text that a spreadsheet would run as a formula.
  if (text.startsWith("'") && /^'[=+@-]/.test(text)) text = text.slice(1);
  return (text.includes('\0') ? text.replaceAll('\0', '') : text).trim();
}

function findHeader(start: string, name: string, options: ReadOptions): Header {
  const declared = /^"?sep=(.)"?\s*[\r\n]/i.exec(start)?.[1];
  const found = (declared ? [declared] : SEPARATORS).flatMap((separator) => {
    const sample = { ...dialect(separator), to: HEADER_ROWS, skip_records_with_error: true };
    const rows = parseAll(start, sample).map((cells) => cells.map(tidy));
    for (const [index, cells] of rows.entries()) {
      const next = rows.slice(index + 1).find((below) => below.some(Boolean)) ?? [];
      const geometry = geometryColumns(cells, next, options.mapping, name);
      // A separator at the end of each row makes a last column with no name and no values.
      const width = cells.findLastIndex((cell, i) => cell || next[i]) + 1;
      if (geometry) return [{ separator, geometry, row: index + 1, columns: cells.slice(0, width) }];
    }
    return [];
  });
  const [header] = found.sort((a, b) => b.columns.length - a.columns.length);
  if (header) return header;
  const firstLine = excerpt(start.trim().split(/[\r\n]/, 1)[0]);
  throw badSource(
    `${name} has no header with longitude and latitude columns, or one of WKT; it begins ${firstLine}. Name them in the mapping: COLUMN=longitude and COLUMN=latitude, or COLUMN=geometry.`,
  );
}

function unreadable(error: Error, name: string, row: number): Error {
  if (!(error instanceof CsvError)) return error;
  if (error.code === 'CSV_MAX_RECORD_SIZE') {
    return new SwathError('LIMIT_EXCEEDED', `Row ${row} of ${name} is longer than the limit "featureBytes".`);
  }
  return badSource(`${name} is cut short, or row ${row} has a quote that is never closed.`);
}

async function* records(
  text: AsyncIterable<string>,
  name: string,
  options: Options,
): AsyncGenerator<string[][]> {
  let batch: string[][] = [];
  const parser = parse(options).on('data', (cells: string[]) => batch.push(cells));
  const ended = finished(parser).catch((error: Error) => unreadable(error, name, parser.info.records + 1));
  for await (const piece of text) {
    if (await new Promise((resolve) => parser.write(piece, resolve))) break;
    const rows = batch;
    batch = [];
    yield rows;
  }
  parser.end();
  const error = await ended;
  if (error) throw error;
  yield batch;
}

/** Finds a CSV's separator and header. */
export async function openTable(file: InputFile, options: ReadOptions): Promise<Table> {
  let lastCharacter = '';
  async function* text(): AsyncGenerator<string> {
    for await (const piece of streamText(file, options.mapping.encoding, options.warn)) {
      lastCharacter = piece.at(-1) ?? lastCharacter;
      yield piece;
    }
  }
  const header = findHeader(await startOfText(text(), 2 ** 18), file.name, options);
  const settings = { ...dialect(header.separator), max_record_size: options.limits.featureBytes };
  return {
    ...header,
    columns: uniqueNames(header.columns),
    endsInLineBreak: () => /[\r\n]/.test(lastCharacter),
    async *rows() {
      let row = 0;
      for await (const batch of records(text(), file.name, settings)) {
        yield batch
          .map((cells) => ({ row: ++row, cells: cells.map(tidy) }))
          .filter((one) => one.row > header.row && one.cells.some(Boolean));
      }
    },
  };
}
