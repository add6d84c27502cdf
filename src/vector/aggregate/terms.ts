import type { Dialect } from '../../store/dialect.js';
import { unescape } from '../../store/items/cells.js';
import { double, sql, type Sql } from '../../store/sql.js';
import { numeralList, textList, type Field } from '../fields/field.js';
import type { Keys, Kind } from './kind.js';

type Alternative = [source: Sql, split: (source: Sql) => { number?: Sql; text?: Sql }];

/** A field's distinct values, or its words where it is analyzed. */
function valuesOf({ texts, numbers, dates }: Field, dialect: Dialect): Keys {
  const alternatives: Alternative[] = [];
  if (texts?.column) alternatives.push([texts.column, (text) => ({ text })]);
  else if (texts) {
    const list = (cell: Sql): Sql => textList({ cell, analyzed: texts.analyzed });
    // A cell's whole values are distinct as they are stored.
    const distinct = (cell: Sql): Sql => (texts.analyzed ? dialect.distinct(list(cell)) : list(cell));
    alternatives.push([texts.cell, (cell) => ({ text: sql`unnest(${distinct(cell)})` })]);
  }
  const { one, many } = numbers ?? dates ?? (texts ? {} : { one: double(null) });
  if (one) alternatives.push([one, (number) => ({ number: double(number) })]);
  if (many) {
    alternatives.push([
      many,
      (list) => ({ number: double(sql`unnest(${dialect.distinct(numeralList(list))})`) }),
    ]);
  }
  return {
    sources: alternatives.map(([source]) => source),
    split: (sources) => alternatives.map(([, split], index) => split(sources[index])),
  };
}

export const terms: Kind = ({ field: find, dialect }) => {
  const field = find();
  const format = (number: number): string =>
    field.numbers ? String(number) : new Date(number).toISOString();
  return {
    type: 'buckets',
    keys: valuesOf(field, dialect),
    top: true,
    label: (number, text) => ({ key: text === null ? format(Number(number)) : unescape(text) }),
  };
};

export const cardinality: Kind = ({ field, dialect }) => ({
  type: 'distinct',
  keys: valuesOf(field(), dialect),
});
