/** The Levenshtein distance. */
function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length];
}

/** ` Did you mean "red"?` with its leading space, or nothing where no option is close. */
export function didYouMean(typed: string, options: Iterable<string>): string {
  let best: string | undefined;
  let least = Math.floor(Math.min(typed.length, 20) * 0.4) + 2;
  for (const option of options) {
    if (Math.abs(option.length - typed.length) >= least) continue;
    const distance = editDistance(typed.toLowerCase(), option.toLowerCase());
    if (distance < least && distance < option.length) [best, least] = [option, distance];
  }
  return best === undefined ? '' : ` Did you mean "${best}"?`;
}
