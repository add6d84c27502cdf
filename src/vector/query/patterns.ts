// Wildcards and fuzzy terms as regular expressions over one value or word of a cell.
import { escape, foldCase, SEPARATORS, WORD } from '../../store/items/cells.js';

/** One character, which is never a separator: a match stays inside its value or word. */
export const ANY = `[^${SEPARATORS}]`;

export function literal(text: string): string {
  return text && escape(text).replace(/[!-/:-@[-^`{-~]/g, '\\$&');
}

/** `text` is as it was typed, with its backslashes. Between words, punctuation stands for their boundary. */
export function wildcardPattern(text: string, analyzed: boolean): string {
  const pieces = [...(analyzed ? foldCase(text) : text).matchAll(/(\*+)|(\?)|\\?(.)/gsu)].map(
    ([, star, one, character]) => {
      if (star || one) return star ? `${ANY}*` : ANY;
      return analyzed && !/[\p{L}\p{N}\p{M}]/u.test(character) ? WORD : literal(character);
    },
  );
  return pieces.join('').split(WORD).filter(Boolean).join(WORD);
}

/**
 * Matches whatever is within `edits` insertions, deletions, substitutions and swaps of neighbours. The edits are
 * shared out between the two halves, which keeps the pattern near n log n in size.
 */
export function fuzzyPattern(characters: string[], edits: number): string {
  if (edits === 0) return literal(characters.join(''));
  const options: string[] = [];
  if (characters.length <= 1) {
    options.push(`${ANY}?`.repeat(edits));
    for (let before = 0; before <= edits && characters.length === 1; before++) {
      options.push(ANY.repeat(before) + literal(characters[0]) + ANY.repeat(edits - before));
    }
    return `(?:${options.join('|')})`;
  }
  const middle = characters.length >> 1;
  const swapped = literal(characters[middle] + characters[middle - 1]);
  for (let left = 0; left <= edits; left++) {
    const halves = (gap: number): string[] => [
      fuzzyPattern(characters.slice(0, middle - gap), left),
      fuzzyPattern(characters.slice(middle + gap), edits - left - gap),
    ];
    options.push(halves(0).join(''));
    if (left < edits) options.push(halves(1).join(swapped));
  }
  return `(?:${options.join('|')})`;
}
