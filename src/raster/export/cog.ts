import { randomUUID } from 'node:crypto';
import { mkdir, open, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { area, intersect, piecesOf, square, whole, type Window } from '../../geo/grid.js';
import type { Block } from '../block.js';
import { DATA_TYPES } from '../dataType.js';
import type { Image } from '../graph/image.js';
import type { Pixels } from '../pool/pool.js';
import { emptyLevels, tiffHeader, type TiffLevel } from './tiffHeader.js';
import { LARGEST_CLASSIC } from './virtualTiff.js';

/** Tiles are made in columns this many wide, which bounds both the source blocks in use and the overviews under way. */
const COLUMN_TILES = 32;
const COPY_BYTES = 4 << 20;

export interface CogOptions {
  /** A folder for the tiles while they wait for their order. Nothing stays in it. */
  scratch: string;
  /** From 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** A tile between its length and a copy of its last four bytes, as a COG keeps it. */
function framed(bytes: Uint8Array): Uint8Array[] {
  return [new Uint8Array(Uint32Array.of(bytes.length).buffer), bytes, bytes.subarray(-4)];
}

function framedLength({ image, mask }: TiffLevel, index: number): number {
  return image.lengths[index] + 8 + (mask ? mask.lengths[index] + 8 : 0);
}

/** Computes every tile once into `spool`, and each overview tile as soon as the four below it are done. Gives where each lies. */
async function spoolTiles(
  pixels: Pixels,
  image: Image,
  levels: TiffLevel[],
  side: number,
  spool: FileHandle,
  { onProgress }: CogOptions,
): Promise<Float64Array[]> {
  const places = levels.map((level) => new Float64Array(level.image.offsets.length));
  const gathered = new Map<string, [Window, Block][]>();
  let [end, done] = [0, 0];

  async function make(depth: number, window: Window, quarters?: [Window, Block][]): Promise<void> {
    const level = levels[depth];
    const tile = await pixels.run('cogTile', image, { window, side, quarters });
    const index = (window.y / side) * Math.ceil(level.width / side) + window.x / side;
    level.image.lengths[index] = tile.image.length;
    if (level.mask) level.mask.lengths[index] = tile.mask!.length;
    places[depth][index] = end;
    end += framedLength(level, index);
    const bytes = Buffer.concat([...framed(tile.image), ...(tile.mask ? framed(tile.mask) : [])]);
    for (let written = 0; written < bytes.length;)
      written += (await spool.write(bytes, written, bytes.length - written, places[depth][index] + written))
        .bytesWritten;
    if (depth + 1 === levels.length) return;

    const [x, y] = [window.x / 2, window.y / 2];
    const parent = intersect(
      { x: x - (x % side), y: y - (y % side), ...square(side) },
      whole(levels[depth + 1]),
    )!;
    const key = `${depth} ${parent.x} ${parent.y}`;
    const held = [
      ...(gathered.get(key) ?? []),
      [{ x, y, width: tile.half.width, height: tile.half.height }, tile.half] as [Window, Block],
    ];
    gathered.set(key, held);
    if (held.reduce((sum, [part]) => sum + area(part), 0) < area(parent)) return;
    gathered.delete(key);
    await make(depth + 1, parent, held);
  }

  const windows = (function* () {
    for (const column of piecesOf(whole(levels[0]), { width: COLUMN_TILES * side, height: levels[0].height }))
      yield* piecesOf(column, square(side));
  })();
  // The lanes share one iterator, and one that fails closes it for all.
  const lanes = await Promise.allSettled(
    Array.from({ length: pixels.lanes }, async () => {
      for (const window of windows) {
        await make(0, window);
        onProgress?.(++done / places[0].length);
      }
    }),
  );
  for (const lane of lanes) if (lane.status === 'rejected') throw lane.reason;
  return places;
}

/** The bytes of a Cloud Optimized GeoTIFF: deflate, with overviews, a mask and band names. The first come once every tile is made. */
export async function* writeCog(
  pixels: Pixels,
  image: Image,
  options: CogOptions,
): AsyncGenerator<Uint8Array, void, void> {
  const { description } = image;
  const pixelBytes = description.bands.length * DATA_TYPES[description.dataType].bytes;
  const side =
    pixelBytes > 64 || Math.max(description.grid.width, description.grid.height) <= 512 ? 256 : 512;
  const levels = emptyLevels(description, side);
  await mkdir(options.scratch, { recursive: true });
  const file = join(options.scratch, `${randomUUID()}.spool`);
  const spool = await open(file, 'w+');
  try {
    // Where the system allows it, the file goes now, and so cannot outlive a crash.
    await rm(file).catch(() => {});
    const places = await spoolTiles(pixels, image, levels, side, spool, options);
    const tiffOptions = { tileSize: side, cog: true, big: (await spool.stat()).size > LARGEST_CLASSIC };
    let offset = tiffHeader(description, levels, tiffOptions).length;
    for (const level of levels.toReversed()) {
      for (const index of level.image.offsets.keys()) {
        level.image.offsets[index] = offset + 4;
        if (level.mask) level.mask.offsets[index] = offset + level.image.lengths[index] + 12;
        offset += framedLength(level, index);
      }
    }
    yield tiffHeader(description, levels, tiffOptions);

    for (const [depth, level] of [...levels.entries()].reverse()) {
      for (let index = 0; index < places[depth].length;) {
        const start = places[depth][index];
        let length = 0;
        // Tiles that were spooled one after another are copied together.
        do length += framedLength(level, index++);
        while (places[depth][index] === start + length && length < COPY_BYTES);
        yield (await spool.read(Buffer.allocUnsafe(length), 0, length, start)).buffer;
      }
    }
  } finally {
    await spool.close();
    await rm(file, { force: true });
  }
}
