import { readFileSync } from 'node:fs';
import { badInput } from '../../base/errors.js';
import { excerpt } from '../../base/json.js';
import { packageFile } from '../../base/packageFile.js';
import { didYouMean } from '../../base/suggest.js';

/** GBDX's documents call matplotlib's Greys_r "Grey_r". */
const ALIASES = new Map([
  ['grey', 'gray'],
  ['grey_r', 'greys_r'],
]);

let loaded: Record<string, string> | undefined;

function tables(): Record<string, string> {
  return (loaded ??= (
    JSON.parse(readFileSync(packageFile('data/colormaps.json'), 'utf8')) as { tables: Record<string, string> }
  ).tables);
}

export function colormapNames(): string[] {
  return Object.keys(tables());
}

/** 256 triples of red, green and blue. The name is matplotlib's, in any letter case; `_r` reverses it. */
export function colormap(name: string): Uint8Array {
  const wanted = ALIASES.get(name.toLowerCase()) ?? name.toLowerCase();
  const found = colormapNames().find((known) => known.toLowerCase() === wanted.replace(/_r$/, ''));
  if (found === undefined)
    throw badInput(
      `There is no colormap ${excerpt(name)}.${didYouMean(name, colormapNames())} The query "colormaps" lists them.`,
    );
  const table = new Uint8Array(Buffer.from(tables()[found], 'base64'));
  return wanted.endsWith('_r')
    ? table.map((_, at) => table[3 * (255 - Math.floor(at / 3)) + (at % 3)])
    : table;
}
