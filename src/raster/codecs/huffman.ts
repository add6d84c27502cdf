/** The length of each symbol's Huffman code, at most `longest`; 0 for one that is never used. At least two must be. */
export function codeLengths(counts: ArrayLike<number>, longest: number): Uint8Array {
  const used = Array.from(counts, (_, symbol) => symbol)
    .filter((symbol) => counts[symbol] > 0)
    .sort((a, b) => counts[a] - counts[b]);
  const lengths = new Uint8Array(counts.length);
  // Counting the rare symbols as ever more common flattens the tree until it fits.
  for (let floor = Math.ceil(counts[used.at(-1)!] / 2 ** longest); ; floor *= 2) {
    const weights = used.map((symbol) => Math.max(floor, counts[symbol]));
    const parents: number[] = [];
    // Leaves and joined nodes each come in order of weight, so the lightest is first in one of the two.
    let [leaf, joined] = [0, used.length];
    const lightest = (): number =>
      leaf < used.length && (joined === weights.length || weights[leaf] <= weights[joined])
        ? leaf++
        : joined++;
    while (weights.length < 2 * used.length - 1) {
      const [a, b] = [lightest(), lightest()];
      parents[a] = parents[b] = weights.push(weights[a] + weights[b]) - 1;
    }
    const depths = new Uint8Array(weights.length);
    for (let node = weights.length - 2; node >= 0; node--) depths[node] = depths[parents[node]] + 1;
    used.forEach((symbol, node) => (lengths[symbol] = depths[node]));
    if (depths.every((depth) => depth <= longest)) return lengths;
  }
}

/** Deflate's canonical codes for those lengths, with their bits in the order that they are written. */
export function canonicalCodes(lengths: Uint8Array): Uint16Array {
  const next = new Uint16Array(17);
  for (const length of lengths) if (length > 0) next[length + 1]++;
  for (let length = 2; length <= 16; length++) next[length] = (next[length] + next[length - 1]) << 1;
  return Uint16Array.from(lengths, (length) => {
    let reversed = 0;
    for (let code = next[length]++, bit = 0; bit < length; bit++, code >>= 1)
      reversed = (reversed << 1) | (code & 1);
    return reversed;
  });
}
