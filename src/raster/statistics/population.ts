import type { Geometry } from 'geojson';
import { SwathError } from '../../base/errors.js';
import { boundsOf, boxGeometry } from '../../geo/geometry/bounds.js';
import type { Parts } from '../../geo/geometry/parts.js';
import { area, piecesOf, square, whole, type Window } from '../../geo/grid.js';
import { allBands } from '../description.js';
import type { Image } from '../graph/image.js';
import { inOrder, mapInOrder } from '../pool/inOrder.js';
import type { Pixels } from '../pool/pool.js';
import { placeZone } from './gather.js';
import type { Answers, Question } from './questions.js';
import { mergeBins, valuesOfRanks } from './ranks.js';
import { mergeSummaries, percentile, ranksOf, type Histogram, type Summary } from './values.js';

/** So many values are gathered and sorted by one worker; more are gone through in pieces. */
const MOST_AT_ONCE = 2 ** 22;
/** Zones whose windows start in one square of this side are read together. */
const ZONE_TILE = 512;
/** A measure needs all of a zone's values at once. */
const LARGEST_MEASURED = 2 ** 26;

/** Some pixels of an image, to be described. Nothing is read until it is asked. */
export interface Population {
  summaries(): Promise<Summary[]>;
  percentiles(band: number, at: number[]): Promise<number[]>;
  histogram(band: number, bins: number): Promise<Histogram | null>;
}

export type Ask = <Q extends Question>(question: Q) => Promise<Answers[Q['kind']]>;

export function smallPopulation(ask: Ask): Population {
  return {
    summaries: () => ask({ kind: 'summary' }),
    percentiles: async (band, at) => (await ask({ kind: 'percentiles', at }))[band],
    histogram: async (band, bins) => (await ask({ kind: 'histogram', bins }))[band],
  };
}

function largePopulation(
  pixels: Pixels,
  image: Image,
  window: Window,
  scale: number,
  shape?: Parts,
): Population {
  const every = allBands(image.description);
  const side = every.length > 16 ? 256 : every.length > 4 ? 512 : 1024;

  async function fold<Q extends Question>(
    question: Q,
    bands: number[],
    merge: (a: Answers[Q['kind']], b: Answers[Q['kind']]) => Answers[Q['kind']],
  ): Promise<Answers[Q['kind']]> {
    const ask = (piece: Window): Promise<unknown> =>
      pixels.run('piece', image, { question, bands, scale, window: piece, shape });
    let total: Answers[Q['kind']] | undefined;
    for await (const answer of inOrder(piecesOf(window, square(side)), pixels.lanes, ask) as AsyncIterable<
      Answers[Q['kind']]
    >) {
      total = total === undefined ? answer : merge(total, answer);
    }
    return total!;
  }

  let summarized: Promise<Summary[]> | undefined;
  const summaries = (): Promise<Summary[]> =>
    (summarized ??= fold({ kind: 'summary' }, every, (a, b) =>
      a.map((summary, band) => mergeSummaries(summary, b[band])),
    ));

  return {
    summaries,
    async percentiles(band, at) {
      const { count, min, max } = (await summaries())[band];
      const ranks = count > 0 ? at.flatMap((percent) => ranksOf(percent, count)) : [];
      const values = await valuesOfRanks(
        ranks,
        [min, max],
        async (spans) => (await fold({ kind: 'bins', spans }, [band], ([a], [b]) => [mergeBins(a, b)]))[0],
      );
      return at.map((percent) => percentile(percent, count, (rank) => values.get(rank)!));
    },
    async histogram(band, bins) {
      const range = (await summaries())[band];
      const add = (a: Histogram | null, b: Histogram | null): Histogram | null =>
        a && b ? { edges: a.edges, counts: a.counts.map((count, bin) => count + b.counts[bin]) } : (a ?? b);
      return (await fold({ kind: 'histogram', bins, range }, [band], ([a], [b]) => [add(a, b)]))[0];
    },
  };
}

export function fitsAtOnce({ description }: Image, window: Window): boolean {
  return area(window) * description.bands.length <= MOST_AT_ONCE;
}

/** All of an image, at the level whose pixels are about `scale` times its own. */
export async function imagePopulation(pixels: Pixels, image: Image, scale: number): Promise<Population> {
  const window = whole(scale > 1 ? await pixels.run('levelSize', image, { scale }) : image.description.grid);
  if (!fitsAtOnce(image, window)) return largePopulation(pixels, image, window, scale);
  return smallPopulation(
    (question) =>
      pixels.run('piece', image, { question, bands: allBands(image.description), scale }) as never,
  );
}

/** About where a geometry in longitude and latitude lies in an image, from its bounds alone. */
export function zoneWindow(image: Image, geometry: Geometry): Window | null {
  return placeZone(image.description, boxGeometry(boundsOf(geometry))).window;
}

/** A zone too large to be read at once. */
export function largeZonePopulation(
  pixels: Pixels,
  image: Image,
  geometry: Geometry,
  window: Window,
): Population {
  return largePopulation(pixels, image, window, 1, placeZone(image.description, geometry).shape);
}

export interface Zone {
  geometry: Geometry;
  /** As `zoneWindow` gives it. */
  window: Window | null;
}

/** An answer for each zone. Zones are grouped by tile, so that neighbours are cut from one read. */
export async function askZones<Q extends Question>(
  pixels: Pixels,
  image: Image,
  zones: Zone[],
  question: Q,
): Promise<Answers[Q['kind']][]> {
  const groups = new Map<number, number[]>();
  const across = Math.ceil(image.description.grid.width / ZONE_TILE);
  zones.forEach(({ window }, index) => {
    if (window && area(window) * image.description.bands.length > LARGEST_MEASURED) {
      throw new SwathError(
        'LIMIT_EXCEEDED',
        `A shape spans ${window.width} x ${window.height} pixels, and one may hold at most ${LARGEST_MEASURED} values. Split it.`,
      );
    }
    const tile = window ? Math.floor(window.y / ZONE_TILE) * across + Math.floor(window.x / ZONE_TILE) : -1;
    const key = window && Math.max(window.width, window.height) > ZONE_TILE ? -2 - index : tile;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(index);
  });

  const answers = new Array<Answers[Q['kind']]>(zones.length);
  async function askGroup([, members]: [number, number[]]): Promise<void> {
    const replies = await pixels.run('zones', image, {
      geometries: members.map((index) => zones[index].geometry),
      question,
    });
    members.forEach((index, position) => (answers[index] = replies[position] as Answers[Q['kind']]));
  }
  await mapInOrder(
    [...groups].sort(([a], [b]) => a - b),
    2 * pixels.lanes,
    askGroup,
  );
  return answers;
}
