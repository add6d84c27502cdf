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
import type { LineWriter } from './lineWriter.js';

/** In a layout, in place of a slot's digit: the attribute is in `more_texts` or `more_numbers`. */
export const NO_SLOT = '-';

/** What precedes an attribute's slot in `layout`, and its values in `more_*`. `name` begins with its scope. */
export function entryOf(kind: Kind, name: string): string {
  return ENTRY + kind + escape(name) + NAMED;
}

/** What a value is indexed as, or undefined where it is not of that kind. */
const READERS: [Kind, (value: Scalar, declared?: Kind) => Scalar | undefined][] = [
  [KINDS.text, (value, declared) => (declared || typeof value === 'number' ? undefined : String(value))],
  [
    KINDS.number,
    (value, declared) => (declared !== KINDS.date && typeof value === 'number' ? value : undefined),
  ],
  [
    KINDS.date,
    (value, declared) => (declared === KINDS.date || isDated(value) ? readInstant(value) : undefined),
  ],
  [
    KINDS.numeral,
    (value, declared) => (!declared && typeof value === 'string' ? readNumber(value) : undefined),
  ],
];

function isDated(value: Scalar): boolean {
  return typeof value === 'string' && value[4] === '-' && value[7] === '-';
}

/** Writes the columns from `text_0` to `layout`. */
export function writeAttributes(item: Item, line: LineWriter): void {
  const numbers: number[] = [];
  let [texts, moreTexts, moreNumbers, layout] = [0, '', '', ''];

  for (const [name, values] of flattenAttributes(item, SCOPES.attributes, SCOPES.ingest_attributes)) {
    const declared = suffixKind(name);
    for (const [kind, read] of READERS) {
      let found: Scalar[] | undefined;
      for (const value of values) {
        const indexed = read(value, declared);
        if (indexed !== undefined) (found ??= []).push(indexed);
      }
      if (!found) continue;
      const entry = entryOf(kind, name);
      let slot: number | string = NO_SLOT;
      if (kind === KINDS.text && texts < SLOTS) {
        line.cells(found as string[]);
        slot = texts++;
      } else if (kind === KINDS.text) moreTexts += entry + textCell(found as string[]);
      else if (numbers.length < SLOTS && found.length === 1 && kind !== KINDS.numeral) {
        slot = numbers.push(found[0] as number) - 1;
      } else moreNumbers += entry + found.join(VALUE);
      layout += entry + slot;
    }
  }
  line.empty(SLOTS - texts);
  line.text(moreTexts);
  for (const number of numbers) line.number(number);
  line.empty(SLOTS - numbers.length);
  line.text(moreNumbers);
  line.text(layout);
}
