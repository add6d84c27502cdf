import type { BatchWriter } from '../../store/batches/batch.js';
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
import type { Attributes, Item } from '../item.js';

/** In a layout, in place of a slot's digit: the attribute is in `more_texts` or `more_numbers`. */
export const NO_SLOT = '-';

/** Names that are remembered. Free-form tags may have any number. */
const MOST_NAMES = 10_000;

/** What precedes an attribute's slot in `layout`, and its values in `more_*`. `name` begins with its scope. */
export function entryOf(kind: Kind, name: string): string {
  return ENTRY + kind + escape(name) + NAMED;
}

type Scope = (typeof SCOPES)[keyof typeof SCOPES];

/** An attribute as one kind. */
interface Indexing {
  kind: Kind;
  entry: string;
}

/** What follows from an attribute's name. */
interface Named {
  isDate: boolean;
  indexings: Indexing[];
}

function describe(name: string): Named {
  const declared = suffixKind(name);
  const kinds = declared ? [declared] : Object.values(KINDS);
  return {
    isDate: declared === KINDS.date,
    indexings: kinds.map((kind) => ({ kind, entry: entryOf(kind, name) })),
  };
}

/** What a value is indexed as, or undefined where it is not of that kind. */
function read(kind: Kind, value: Scalar, isDate: boolean): Scalar | undefined {
  if (kind === KINDS.date) return isDate || isDated(value) ? readInstant(value) : undefined;
  if (typeof value === 'number') return kind === KINDS.number ? value : undefined;
  if (kind === KINDS.text) return String(value);
  return kind === KINDS.numeral && typeof value === 'string' ? readNumber(value) : undefined;
}

/** As `read`, with a list only where there are several. */
function readAll(kind: Kind, values: Scalar[], isDate: boolean): Scalar | Scalar[] | undefined {
  const found = values.flatMap((value) => read(kind, value, isDate) ?? []);
  return found.length > 1 ? found : found.at(0);
}

function isDated(value: Scalar): boolean {
  return typeof value === 'string' && value.length > 7 && value[4] === '-' && value[7] === '-';
}

function isFlat(attributes: Attributes): attributes is Record<string, Scalar | null> {
  for (const name in attributes)
    if (typeof attributes[name] === 'object' && attributes[name] !== null) return false;
  return true;
}

/** Writes the columns from `text_0` to `layout`. The rows of a file mostly share their names and layout, so it keeps those. */
export class AttributeWriter {
  private readonly names = { a: new Map<string, Named>(), i: new Map<string, Named>() };
  /** Each entry of the row's layout, and then its slot. */
  private readonly places: (string | number)[] = [];
  private placed = 0;
  /** Undefined where `places` have changed since it was made. */
  private layout?: string;
  private readonly numbers = new Float64Array(SLOTS);
  private numberCount = 0;
  private textCount = 0;
  private moreTexts = '';
  private moreNumbers = '';

  constructor(private readonly row: BatchWriter) {}

  write({ attributes, ingestAttributes }: Item): void {
    const { row, places } = this;
    this.placed = this.numberCount = this.textCount = 0;
    this.moreTexts = this.moreNumbers = '';
    this.addAll(SCOPES.attributes, attributes);
    this.addAll(SCOPES.ingest_attributes, ingestAttributes);

    row.skip(SLOTS - this.textCount);
    row.text(this.moreTexts);
    for (let slot = 0; slot < this.numberCount; slot++) row.number(this.numbers[slot]);
    row.skip(SLOTS - this.numberCount);
    row.text(this.moreNumbers);
    if (this.placed !== places.length) [places.length, this.layout] = [this.placed, undefined];
    row.text((this.layout ??= places.join('')));
  }

  private addAll(scope: Scope, attributes: Attributes): void {
    if (isFlat(attributes)) for (const name in attributes) this.add(scope, name, attributes[name]);
    else for (const [name, values] of flattenAttributes(attributes)) this.add(scope, name, values);
  }

  private add(scope: Scope, name: string, value: Scalar | Scalar[] | null): void {
    if (value == null) return;
    const names = this.names[scope];
    if (names.size > MOST_NAMES) names.clear();
    let named = names.get(name);
    if (!named) names.set(name, (named = describe(scope + name)));
    const { isDate, indexings } = named;
    for (const indexing of indexings) {
      const found = Array.isArray(value)
        ? readAll(indexing.kind, value, isDate)
        : read(indexing.kind, value, isDate);
      if (found === undefined) continue;
      this.place(indexing.entry);
      this.place(
        indexing.kind === KINDS.text ? this.addText(indexing, found) : this.addNumber(indexing, found),
      );
    }
  }

  /** Gives the slot that it took. */
  private addText({ entry }: Indexing, found: Scalar | Scalar[]): number | string {
    if (this.textCount === SLOTS) {
      this.moreTexts += entry + textCell((Array.isArray(found) ? found : [found]) as string[]);
      return NO_SLOT;
    }
    if (Array.isArray(found)) this.row.text(textCell(found as string[]));
    else this.row.cell(found as string);
    return this.textCount++;
  }

  private addNumber({ kind, entry }: Indexing, found: Scalar | Scalar[]): number | string {
    if (this.numberCount === SLOTS || Array.isArray(found) || kind === KINDS.numeral) {
      this.moreNumbers += entry + (Array.isArray(found) ? found.join(VALUE) : String(found));
      return NO_SLOT;
    }
    this.numbers[this.numberCount] = found as number;
    return this.numberCount++;
  }

  private place(part: string | number): void {
    if (this.places[this.placed] !== part) {
      this.places[this.placed] = part;
      this.layout = undefined;
    }
    this.placed++;
  }
}
