/*
 * Searchable text is stored in cells, which need only string functions that both databases have. With | for VALUE
 * and . for WORD, the values "New York" and "NY" make the cell
 *
 *   |New York|NY|..new.york..ny..
 *
 * so that an exact value, a word and a phrase are each a substring, and cells sort as their values do.
 */
export const VALUE = '\x01';
export const WORD = '\x02';
/** In a column that holds several attributes, each is ENTRY, its kind, its name, NAMED, and its cell or slot. */
export const ENTRY = '\x03';
export const NAMED = '\x04';
/** For the inside of a regular expression's character class. */
export const SEPARATORS = `${VALUE}-${NAMED}`;

const ESCAPE = '\x10';
/* eslint-disable no-control-regex */
const CONTROL = /[\x00-\x1f]/;
const ESCAPED = /\x10(.?)/g;
/* eslint-enable no-control-regex */

export function hasControl(text: string): boolean {
  return CONTROL.test(text);
}

/** Frees text of control characters, which are our separators. It is never empty, since empty means missing. */
export function escape(text: string): string {
  if (!hasControl(text)) return text || ESCAPE;
  return text.replace(
    new RegExp(CONTROL, 'g'),
    (one) => ESCAPE + String.fromCharCode(one.charCodeAt(0) + 64),
  );
}

export function unescape(text: string): string {
  return text.replace(ESCAPED, (_, one: string) => one && String.fromCharCode(one.charCodeAt(0) - 64));
}

/** Lower-cased runs of letters and digits, in any script. Longer runs are cut, so that any index can hold them. */
export function wordsOf(text: string): string[] {
  if (/^[ -~]*$/.test(text)) return text.toLowerCase().match(/[a-z0-9]{1,255}/g) ?? [];
  return foldCase(text).match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]{0,254}/gu) ?? [];
}

/** Also joins accents to their letters, and drops the distinction of Greek's final sigma, as a prefix must. */
export function foldCase(text: string): string {
  return text.toLowerCase().normalize('NFC').replaceAll('ς', 'σ');
}

export function textCell(values: readonly string[]): string {
  let [whole, words] = [VALUE, WORD + WORD];
  for (const value of values.length > 1 ? new Set(values) : values) {
    whole += escape(value) + VALUE;
    const found = wordsOf(value);
    for (const word of found) words += word + WORD;
    if (found.length > 0) words += WORD;
  }
  return whole + words;
}

/** Who may see an item is stored as a list of these, each followed by VALUE. */
export function reader(kind: 'user' | 'group', name: string): string {
  return VALUE + kind[0] + escape(name) + VALUE;
}
