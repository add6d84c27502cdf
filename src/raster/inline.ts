import { piecesOf, square, whole, type Window } from '../geo/grid.js';
import type { Point } from '../geo/projection.js';
import { assemble, type Block } from './block.js';
import { allBands } from './description.js';
import type { Image } from './graph/image.js';
import { mapInOrder } from './pool/inOrder.js';
import type { Pixels } from './pool/pool.js';
import type { Layer } from './raster.js';
import { union } from './warp/overlap.js';

const PIECE = square(512);
const POINT_TILE = 256;

/** One value a band; null where it is masked. */
export type PointValues = (number | null)[];

export function readWindow(layer: Layer, window: Window): Promise<Block> {
  return layer.at(1).read(window, allBands(layer.description));
}

export async function hasValidPixel(layer: Layer, window: Window): Promise<boolean> {
  for (const piece of piecesOf(window, PIECE)) {
    if ((await readWindow(layer, piece)).masks.some((mask) => mask?.includes(1) ?? true)) return true;
  }
  return false;
}

/** The values of some pixels that lie close together. */
export async function readPoints(layer: Layer, points: Point[]): Promise<PointValues[]> {
  const window = union(points.map(([x, y]) => ({ x, y, ...square(1) })));
  const { bands, masks } = await readWindow(layer, window);
  return points.map(([x, y]) => {
    const at = (y - window.y) * window.width + x - window.x;
    return bands.map((samples, band) => (masks[band]?.[at] === 0 ? null : samples[at]));
  });
}

/** All of an image, computed on every thread. */
export async function readImage(pixels: Pixels, image: Image): Promise<Block> {
  const { grid, bands, dataType } = image.description;
  const pieces = await mapInOrder(
    piecesOf(whole(grid), PIECE),
    pixels.lanes,
    async (piece): Promise<[Window, Block]> => [piece, await pixels.run('window', image, piece)],
  );
  return pieces.length === 1 ? pieces[0][1] : assemble(whole(grid), pieces, bands.length, dataType);
}

/** `positions` are in pixels, and may lie outside the image. */
export async function valuesAt(pixels: Pixels, image: Image, positions: Point[]): Promise<PointValues[]> {
  const { grid, bands } = image.description;
  const values = positions.map((): PointValues => bands.map(() => null));
  const tiles = new Map<string, { points: Point[]; indices: number[] }>();
  positions.forEach((position, index) => {
    const [x, y] = position.map((value) => Math.floor(value + 1e-7));
    if (!(x >= 0 && y >= 0 && x < grid.width && y < grid.height)) return;
    const key = `${Math.floor(y / POINT_TILE)} ${Math.floor(x / POINT_TILE)}`;
    if (!tiles.has(key)) tiles.set(key, { points: [], indices: [] });
    tiles.get(key)!.points.push([x, y]);
    tiles.get(key)!.indices.push(index);
  });
  await mapInOrder(tiles.values(), pixels.lanes, async ({ points, indices }) => {
    (await pixels.run('points', image, points)).forEach((found, at) => (values[indices[at]] = found));
  });
  return values;
}
