import { ENTRY, escape, NAMED, textCell, VALUE } from '../../store/items/cells.js';
import { SLOTS } from '../../store/items/columns.js';
import {
  flattenAttributes,
  KINDS,
  readNumber,
  SCOPES,
  suffixKind,
  type Kind,
  type Scalar,
} from '../attributes.js';
import { readInstant } from '../dates.js';
import type { Item } from '../item.js';

/** In a layout, in place of a slot's digit: the attribute is in `more_texts` or `more_numbers`. */
export const NO_SLOT = '-';

/** What precedes an attribute's slot in `layout`, and its values in `more_*`. `name` begins with its scope. */
export function entryOf(kind: Kind, name: string): string {
  return ENTRY + kind + escape(name) + NAMED;
}

/** The columns from `text_0` to `layout`, between tabs. */
export function attributeColumns(item: Item): string {
  let [texts, moreTexts, numbers, moreNumbers, layout] = ['', '', '', '', ''];
  let [textSlot, numberSlot] = [0, 0];

  function addTexts(name: string, values: string[]): void {
    const entry = entryOf(KINDS.text, name);
    if (textSlot < SLOTS) texts += `${textCell(values)}\t`;
    else moreTexts += entry + textCell(values);
    layout += entry + (textSlot < SLOTS ? textSlot++ : NO_SLOT);
  }

  function addNumbers(kind: Kind, name: string, values: number[]): void {
    const entry = entryOf(kind, name);
    const fits = numberSlot < SLOTS && values.length === 1 && kind !== KINDS.numeral;
    if (fits) numbers += `${values[0]}\t`;
    else moreNumbers += entry + values.join(VALUE);
    layout += entry + (fits ? numberSlot++ : NO_SLOT);
  }

  for (const [name, values] of flattenAttributes(item, SCOPES.attributes, SCOPES.ingest_attributes)) {
    const declared = suffixKind(name);
    if (values.length === 1 && typeof values[0] === 'number' && declared !== KINDS.date) {
      addNumbers(KINDS.number, name, values as number[]);
      continue;
    }
    const found: Record<Kind, Scalar[]> = { t: [], n: [], d: [], m: [] };
    for (const value of values) {
      const text = String(value);
      const mayBeDate = declared === KINDS.date || (text[4] === '-' && text[7] === '-');
      const date = mayBeDate ? readInstant(value) : undefined;
      if (date !== undefined) found.d.push(date);
      if (declared === KINDS.date) continue;
      if (typeof value === 'number') found.n.push(value);
      else if (!declared) found.t.push(text);
      if (typeof value === 'string' && readNumber(value) !== undefined) found.m.push(Number(value));
    }
    if (found.t.length > 0) addTexts(name, found.t as string[]);
    for (const kind of [KINDS.number, KINDS.date, KINDS.numeral]) {
      if (found[kind].length > 0) addNumbers(kind, name, found[kind] as number[]);
    }
  }
  const [emptyTexts, emptyNumbers] = ['\t'.repeat(SLOTS - textSlot), '\t'.repeat(SLOTS - numberSlot)];
  return `${texts}${emptyTexts}${moreTexts}\t${numbers}${emptyNumbers}${moreNumbers}\t${layout}`;
}
