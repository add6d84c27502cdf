import { badSource } from '../../../base/errors.js';
import { excerpt } from '../../../base/json.js';
import { ambiguousDate, readDate, type DateOrder } from '../dates.js';
import type { ReadOptions } from '../layer.js';
import { readNumber, type Decimal } from './numbers.js';

/** What people and programs put in a column of numbers or dates for "no value". */
const MISSING = /^(n\/?a|nan|null|none|-+|—|\\N|#(N\/A|DIV\/0!|VALUE!|REF!|NUM!|NAME\?|NULL!))$/i;
/** So few odd cells among numbers are more likely slips than a column of text. */
const FEW = 3;

/** Follows a column that could be written in either of two conventions, as 1,234 or 01/02/2024 could. */
class Readings<Convention> {
  /** A cell that the two read differently. */
  doubtful?: string;

  constructor(
    public possible: Convention[],
    private readonly read: (cell: string, convention: Convention) => unknown,
  ) {}

  /** False, with nothing learnt, where no convention that is left can read the cell. */
  see(cell: string): boolean {
    const values = this.possible.map((convention) => this.read(cell, convention));
    if (values.every((value) => value === undefined)) return false;
    if (values.includes(undefined)) this.possible = this.possible.filter((_, i) => values[i] !== undefined);
    else if (values.length > 1 && values[0] !== values[1]) this.doubtful ??= cell;
    return true;
  }

  get settled(): Convention | undefined {
    return this.possible.length === 1 ? this.possible[0] : undefined;
  }
}

export type CellReader = (cell: string) => unknown;

/** Learns a column's type from every one of its cells, since one cell such as `00123` can change it. */
export class ColumnSurvey {
  private readonly numbers: Readings<Decimal>;
  private readonly dates: Readings<DateOrder>;
  private readonly odd: { row: number; cell: string }[] = [];
  private filled = 0;
  private allDates = true;
  private allBooleans = true;

  constructor(
    readonly name: string,
    private readonly options: ReadOptions,
  ) {
    const { decimal, dateOrder } = options.mapping;
    this.numbers = new Readings<Decimal>(decimal ? [decimal] : ['.', ','], readNumber);
    this.dates = new Readings<DateOrder>(dateOrder ? [dateOrder] : ['DMY', 'MDY'], readDate);
  }

  see(cell: string, row: number): void {
    const isText = this.odd.length > FEW && !this.allDates && !this.allBooleans;
    if (isText || cell === '' || MISSING.test(cell)) return;
    this.filled++;
    if (this.odd.length <= FEW && !this.numbers.see(cell)) this.odd.push({ row, cell });
    this.allDates &&= this.dates.see(cell);
    this.allBooleans &&= /^(true|false)$/i.test(cell);
  }

  /** The decimal mark that this column proves, if it does. */
  get decimal(): Decimal | undefined {
    return this.odd.length === 0 ? this.numbers.settled : undefined;
  }

  /** The mark in a number such as 8,541, which may be a decimal or a thousands mark. */
  get markSeen(): Decimal | undefined {
    return this.numbers.doubtful?.match(/[.,]/)?.[0] as Decimal | undefined;
  }

  get dateOrder(): DateOrder | undefined {
    return this.allDates ? this.dates.settled : undefined;
  }

  /** The file's conventions settle what the column itself leaves in doubt. */
  reader(file: { decimal?: Decimal; dateOrder?: DateOrder }): CellReader {
    const asText: CellReader = (cell) => cell || null;
    if (this.filled === 0) return asText;
    if (this.allBooleans) return (cell) => (/^(true|false)$/i.test(cell) ? cell.length === 4 : null);
    if (this.odd.length === 0) {
      const decimal = this.decimal ?? (this.numbers.doubtful ? file.decimal : '.');
      if (decimal) return (cell) => readNumber(cell, decimal) ?? null;
      throw badSource(
        `In the column "${this.name}", ${this.numbers.doubtful} could have a decimal mark or a thousands mark. Add vector.decimal=point or vector.decimal=comma to the mapping.`,
      );
    }
    if (this.allDates) {
      const order = this.dateOrder ?? (this.dates.doubtful ? file.dateOrder : 'DMY');
      if (order) return (cell) => readDate(cell, order) ?? null;
      this.options.warn(`${ambiguousDate(this.name, this.dates.doubtful!)} Without it they are text.`);
    } else if (
      this.odd.length <= FEW &&
      this.filled > 2 * this.odd.length &&
      !/^\d+$/.test(this.odd[0].cell)
    ) {
      const { row, cell } = this.odd[0];
      this.options.warn(
        `The column "${this.name}" is text and not numbers, since row ${row} has ${excerpt(cell)}.`,
      );
    }
    return asText;
  }
}
