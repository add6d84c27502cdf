import type { Geometry } from 'geojson';
import { WGS84 } from '../../geo/crs.js';
import type { Parts } from '../../geo/geometry/parts.js';
import { area, expand, intersect, piecesOf, square, whole, type Window } from '../../geo/grid.js';
import { pixelShaper, windowOfShape } from '../../geo/pixelShape.js';
import { outlined, rasterize } from '../../geo/rasterize.js';
import { commonMask, type Block, type Mask } from '../block.js';
import type { Samples } from '../dataType.js';
import { allBands, type Description } from '../description.js';
import { readInPieces, type Layer } from '../raster.js';
import { union } from '../warp/overlap.js';
import { levelOf } from '../warp/reduce.js';
import { answerer, type Question } from './questions.js';
import { valuesOf } from './values.js';

/** What a read costs besides its pixels, in pixels. */
const READ_COST = 2048;

/** The pixels of `window` that belong to a zone. */
function zoneMask(shape: Parts, window: Window): Uint8Array {
  const mask = rasterize(shape, window);
  return !mask.includes(1) && holdsNoCentre(shape) ? rasterize(outlined(shape), window) : mask;
}

/** Judged over the whole shape: one that only grazes the image's edge has no pixels in it. */
function holdsNoCentre(shape: Parts): boolean {
  const window = windowOfShape(shape)!;
  return area(window) <= 2 ** 24 && !rasterize(shape, window).includes(1);
}

function masksFor(block: Block, question: Question): Mask[] {
  return question.kind === 'measure'
    ? new Array<Mask>(block.masks.length).fill(commonMask(block.masks))
    : block.masks;
}

/** Some of an image's pixels, and where they lie in it. */
interface Cutting {
  window: Window;
  block: Block;
}

/** Each band's valid values where `mask`, which covers `part` of the cutting, is set. */
function zoneValues({ block, window }: Cutting, part: Window, mask: Uint8Array): Float64Array[] {
  // Where each run of the zone's pixels starts in the block, and where it ends.
  const runs: number[] = [];
  let count = 0;
  for (let row = 0, at = 0; row < part.height; row++) {
    const shift = (part.y - window.y + row) * window.width + part.x - window.x - at;
    for (const end = at + part.width; at < end; at++) {
      if (mask[at] === 0) continue;
      const start = at;
      while (at + 1 < end && mask[at + 1] === 1) at++;
      runs.push(shift + start, shift + at + 1);
      count += at + 1 - start;
    }
  }
  const { buffer } = Buffer.allocUnsafeSlow(8 * count * block.bands.length);
  return block.bands.map((samples, band) =>
    copyRuns(samples, block.masks[band], runs, new Float64Array(buffer, 8 * count * band, count)),
  );
}

function copyRuns(samples: Samples, valid: Mask, runs: number[], into: Float64Array): Float64Array {
  let kept = 0;
  for (let run = 0; run < runs.length; run += 2) {
    for (let at = runs[run], end = runs[run + 1]; at < end; at++)
      if (!valid || valid[at] === 1) into[kept++] = samples[at];
  }
  return kept === into.length ? into : into.subarray(0, kept);
}

const shapers = new WeakMap<Description, (geometry: Geometry) => Parts>();

/** A geometry in longitude and latitude, in an image's pixels, and the window of the image that it may touch. */
export function placeZone(
  description: Description,
  geometry: Geometry,
): { shape: Parts; window: Window | null } {
  if (!shapers.has(description)) shapers.set(description, pixelShaper(description, WGS84));
  const shape = shapers.get(description)!(geometry);
  const covering = windowOfShape(shape);
  return {
    shape,
    window:
      covering &&
      intersect(shape.polygons.length > 0 ? covering : expand(covering, 1), whole(description.grid)),
  };
}

export interface ZonesArguments {
  geometries: Geometry[];
  question: Question;
}

/** Answers for each of some zones that lie close together: from one read, unless most of that would lie between them. */
export async function askZones(layer: Layer, { geometries, question }: ZonesArguments): Promise<unknown[]> {
  const { description } = layer;
  const bands = allBands(description);
  const answer = await answerer(question, description);
  const zones = geometries.map((geometry) => placeZone(description, geometry));
  const windows = zones.flatMap((zone) => zone.window ?? []);
  const none = bands.map(() => new Float64Array());
  if (windows.length === 0) return Promise.all(zones.map(() => answer(none)));

  async function read(window: Window): Promise<Cutting> {
    const block = await readInPieces(layer.at(1), window, piecesOf(window, square(4096)), bands);
    return { window, block: { ...block, masks: masksFor(block, question) } };
  }
  const around = union(windows);
  const apart = windows.reduce((sum, window) => sum + area(window) + READ_COST, 0);
  const shared = apart < area(around) ? undefined : await read(around);
  return Promise.all(
    zones.map(async ({ shape, window }) =>
      answer(window ? zoneValues(shared ?? (await read(window)), window, zoneMask(shape, window)) : none),
    ),
  );
}

export interface PieceArguments {
  question: Question;
  bands: number[];
  scale: number;
  /** In the pixels of the level; all of it by default. */
  window?: Window;
  /** A zone in pixels, at the full resolution. */
  shape?: Parts;
}

/** Answers for one piece of an image, or for all of a small one. */
export async function askPiece(
  layer: Layer,
  { question, bands, scale, window, shape }: PieceArguments,
): Promise<unknown> {
  const raster = levelOf(layer, scale);
  const piece = window ?? whole(raster.grid);
  const inside = shape ? rasterize(shape, piece) : null;
  const answer = await answerer(question, layer.description);
  if (inside && !inside.includes(1)) return answer(bands.map(() => new Float64Array()));
  const block = await readInPieces(raster, piece, piecesOf(piece, square(1024)), bands);
  return answer(valuesOf({ ...block, masks: masksFor(block, question) }, inside));
}
