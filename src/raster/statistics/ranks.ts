/** A closed range of values. */
export type Span = [low: number, high: number];

/** Equal bins over each of some spans, span after span, with the least and the greatest value that fell in each. */
export interface Bins {
  counts: Float64Array;
  least: Float64Array;
  greatest: Float64Array;
}

function binsPerSpan(spans: Span[]): number {
  return Math.max(64, Math.floor(65536 / spans.length));
}

/** `spans` are in order and apart. */
export function binValues(values: Float64Array, spans: Span[]): Bins {
  const each = binsPerSpan(spans);
  const [counts, least, greatest] = [0, Infinity, -Infinity].map((start) =>
    new Float64Array(each * spans.length).fill(start),
  );
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    let span = 0;
    for (let end = spans.length - 1; span < end;) {
      const middle = (span + end) >> 1;
      if (value > spans[middle][1]) span = middle + 1;
      else end = middle;
    }
    const low = spans[span][0];
    const high = spans[span][1];
    if (value < low || value > high) continue;
    // Halved, so that the widest span does not overflow.
    const bin =
      span * each +
      (value === high
        ? each - 1
        : Math.min(each - 1, Math.floor(((value / 2 - low / 2) / (high / 2 - low / 2)) * each) || 0));
    counts[bin]++;
    if (value < least[bin]) least[bin] = value;
    if (value > greatest[bin]) greatest[bin] = value;
  }
  return { counts, least, greatest };
}

export function mergeBins(into: Bins, more: Bins): Bins {
  for (let bin = 0; bin < more.counts.length; bin++) {
    into.counts[bin] += more.counts[bin];
    into.least[bin] = Math.min(into.least[bin], more.least[bin]);
    into.greatest[bin] = Math.max(into.greatest[bin], more.greatest[bin]);
  }
  return into;
}

/**
 * The exact values of some ranks among more values than memory holds. Each pass narrows a rank to one bin of its
 * span, until the bin holds a single value: one pass for 16 bits, and two or three for floats.
 */
export async function valuesOfRanks(
  ranks: number[],
  all: Span,
  pass: (spans: Span[]) => Promise<Bins>,
): Promise<Map<number, number>> {
  const targets = [...new Set(ranks)]
    .sort((a, b) => a - b)
    .map((rank) => ({ rank, within: rank, span: all }));
  for (let open = targets; (open = open.filter(({ span }) => span[0] < span[1])).length > 0;) {
    const spans = [...new Map(open.map(({ span }) => [span[0], span])).values()];
    const { counts, least, greatest } = await pass(spans);
    for (const target of open) {
      let bin = spans.findIndex(([low]) => low === target.span[0]) * binsPerSpan(spans);
      for (; target.within >= counts[bin]; bin++) target.within -= counts[bin];
      target.span = [least[bin], greatest[bin]];
    }
  }
  return new Map(targets.map(({ rank, span }) => [rank, span[0]]));
}
