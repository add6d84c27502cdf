import { badInput, badSource } from '../../base/errors.js';
import { excerpt, isRecord } from '../../base/json.js';
import { didYouMean } from '../../base/suggest.js';
import { KINDS, readNumber, suffixKind } from '../attributes.js';
import { readInstant } from '../dates.js';
import { ambiguousDate, numberAsDate, readDate, type DateOrder } from './dates.js';
import type { Layer, ReadOptions, Rejection, Row } from './layer.js';
import { findColumn, type ItemField } from './mapping.js';

type Properties = Record<string, unknown>;

/** A column of one of these names fills that field, unless the mapping has other plans for either. */
const BY_NAME: ItemField[] = ['name', 'text', 'item_type', 'item_date', 'source', 'ingest_source'];

const isBlank = (value: unknown): boolean => value == null || value === '';
const asText = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));

/** Whether these are the properties of a whole item, as GBDX and Swath export them. */
function isItem({ ingest_source, attributes, access }: Properties): boolean {
  return (
    (typeof ingest_source === 'string' && isRecord(attributes)) ||
    (isRecord(access) && ('users' in access || 'groups' in access))
  );
}

function isInDoubt(value: unknown): value is string {
  if (typeof value !== 'string' || /^\d{4}/.test(value)) return false;
  const [dayFirst, monthFirst] = [readDate(value, 'DMY'), readDate(value, 'MDY')];
  return dayFirst !== undefined && monthFirst !== undefined && dayFirst !== monthFirst;
}

/** Turns a layer's rows into the properties of items, as its mapping says. */
export class ColumnMapper {
  private readonly columns = new Set<string>();
  private fields: [ItemField, string[]][] = [];
  /** Columns that must hold dates or numbers, by the mapping or by the end of their name. */
  private dates: string[] = [];
  private numbers: string[] = [];
  private order: DateOrder | undefined;

  constructor(
    private readonly layer: Layer,
    private readonly name: string,
    private readonly options: ReadOptions,
  ) {
    this.order = options.mapping.dateOrder;
    if (layer.columns) this.learn(layer.columns);
  }

  /** Call it on each batch before `feature`. Throws where the batch's dates cannot be read without a guess. */
  async prepare(batch: (Row | Rejection)[]): Promise<void> {
    const rows = batch.filter((row) => 'properties' in row);
    // Most files number their features from 0, and as item ids those would replace each other.
    for (const { id, properties } of rows) if (id != null && !isItem(properties)) properties.id ??= id;
    if (!this.layer.columns) this.learn(rows.flatMap((row) => Object.keys(row.properties)));
    for (const column of this.order ? [] : this.dates) {
      const doubtful = rows.map((row) => row.properties[column]).find(isInDoubt);
      if (doubtful && !(this.order ??= await this.searchOrder()))
        throw badSource(ambiguousDate(column, doubtful));
    }
  }

  /** The id and properties of a row's item. `rowId` stands where the row has no id that is meant as one. */
  feature({ id, properties: given }: Row, rowId: string): { id: unknown; properties: Properties } {
    for (const column of this.dates) if (!isBlank(given[column])) this.convertDate(given, column);
    for (const column of this.numbers) {
      const value = given[column];
      const fits =
        typeof value === 'number' ||
        isBlank(value) ||
        (typeof value === 'string' && readNumber(value) !== undefined);
      if (!fits) this.setAside(given, column, 'a number');
    }
    const whole = !this.layer.columns && isItem(given);
    const properties: Properties = whole ? { ...given } : { attributes: given };
    let itemId: unknown = whole ? (id ?? (given.id == null ? rowId : undefined)) : rowId;

    for (const [field, columns] of this.fields) {
      const values = columns.map((column) => given[column]).filter((value) => !isBlank(value));
      if (field === 'id' && values.length === 0)
        throw badInput(`The column "${columns[0]}", its id, is empty.`);
      if (field === 'id') itemId = values[0];
      else if (field === 'item_type') properties[field] = this.typesOf(values, columns);
      else if (values.length > 0) properties[field] = values.map(asText).join(' | ');
    }
    const { itemType } = this.options.mapping;
    if (itemType && !(properties.item_type as string[] | undefined)?.length) properties.item_type = itemType;
    return { id: itemId, properties };
  }

  /** A bucket's mapping serves files of many shapes, so a column that is missing is no error. */
  warnOfMissing(): void {
    for (const { column, target } of this.options.mapping.columns) {
      if (findColumn(column, [...this.columns]) !== undefined) continue;
      this.options.warn(
        `${this.name} has no column "${column}" to map to ${target}.${didYouMean(column, this.columns)}`,
      );
    }
  }

  /** A table that Swath exported has an item's several types in one cell, with bare commas between. */
  private typesOf(values: unknown[], [column]: string[]): string[] {
    const types = values.flat().map(asText);
    return this.layer.columns && column === 'item_type'
      ? types.flatMap((type) => type.split(/,(?=\S)/))
      : types;
  }

  private learn(names: string[]): void {
    const known = this.columns.size;
    for (const name of names) this.columns.add(name);
    if (this.columns.size === known) return;
    const all = [...this.columns];
    const mapped = this.options.mapping.columns.map(({ column, target }) => ({
      target,
      column: findColumn(column, all),
    }));
    const unmapped = all.filter((name) => !mapped.some(({ column }) => column === name));
    this.fields = [...BY_NAME, 'id' as const].flatMap((field): [ItemField, string[]][] => {
      const chosen = mapped.flatMap(({ target, column }) => (target === field && column ? [column] : []));
      const namesake = field === 'id' ? undefined : findColumn(field, unmapped);
      return chosen.length > 0 ? [[field, chosen]] : namesake ? [[field, [namesake]]] : [];
    });
    this.dates = all.filter((name) => suffixKind(name) === KINDS.date || this.isItemDate(name));
    this.numbers = all.filter((name) => suffixKind(name) === KINDS.number);
  }

  private isItemDate(column: string): boolean {
    return this.fields.some(([field, [first]]) => field === 'item_date' && first === column);
  }

  /** Reads ahead for a date, such as 25/03/2021, that only one order fits. */
  private async searchOrder(): Promise<DateOrder | undefined> {
    const orders = new Set<DateOrder>();
    for await (const batch of this.layer.rows()) {
      for (const value of batch.flatMap((row) =>
        'properties' in row ? this.dates.map((c) => row.properties[c]) : [],
      )) {
        const fitting = (['DMY', 'MDY'] as const).filter(
          (order) => typeof value === 'string' && readDate(value, order),
        );
        if (fitting.length === 1) orders.add(fitting[0]);
      }
    }
    return orders.size === 1 ? [...orders][0] : undefined;
  }

  private convertDate(given: Properties, column: string): void {
    const value = given[column];
    if (typeof value === 'string' && readInstant(value) !== undefined) return;
    const text = asText(value).trim();
    const number = readNumber(text);
    const date =
      number === undefined
        ? (readDate(text, this.order ?? 'DMY') ?? (this.order ? undefined : readDate(text, 'MDY')))
        : numberAsDate(number);
    if (date !== undefined) given[column] = date;
    else if (!this.isItemDate(column)) this.setAside(given, column, 'a date');
    else throw badInput(`The column "${column}" has ${excerpt(value)}, which is not a date.`);
  }

  /** An attribute must have the type that its name ends in. Losing the row over that would be worse than a new name. */
  private setAside(given: Properties, column: string, type: string): void {
    if (Array.isArray(given[column])) return;
    given[`${column}_text`] = given[column];
    given[column] = null;
    this.options.warn(`Where "${column}" is not ${type}, its value was kept as "${column}_text".`);
  }
}
