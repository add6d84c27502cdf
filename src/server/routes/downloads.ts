import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { Router, type Request, type Response } from 'express';
import { LRUCache } from 'lru-cache';
import type { Library } from '../../catalog/library.js';
import { isPicture, type ImageFormat } from '../../raster/export/formats.js';
import { npySize, writeNpy } from '../../raster/export/npy.js';
import { readVirtualTiff, virtualTiff, type VirtualTiff } from '../../raster/export/virtualTiff.js';
import { checkWritable } from '../../raster/export/writeImage.js';
import type { Image } from '../../raster/graph/image.js';
import type { RasterLimits } from '../../raster/limits.js';
import type { Pixels, Pool } from '../../raster/pool/pool.js';
import { inColour } from '../../raster/render/inColour.js';
import { scopeOf } from '../part.js';
import { cogFiles } from './cogFiles.js';
import { answeredFromCache, formatOf, tagOf } from './tiles.js';

/** A file of known size. `read` takes a range where `seekable`. */
interface Download {
  size: number;
  seekable: boolean;
  read(start: number, end: number): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

/** The one range that is asked for; all of the file where there is none, or several; null where it lies outside. */
function rangeOf(
  request: Request,
  { size, seekable }: Download,
  tag: string,
): { start: number; end: number; partial: boolean } | null {
  const stale = request.get('if-range') !== undefined && request.get('if-range') !== `"${tag}"`;
  const ranges = seekable && !stale ? request.range(size, { combine: true }) : undefined;
  if (ranges === -1) return null;
  return Array.isArray(ranges) && ranges.length === 1
    ? { start: ranges[0].start, end: ranges[0].end + 1, partial: true }
    : { start: 0, end: size, partial: false };
}

async function send(
  request: Request,
  response: Response,
  download: Download,
  tag: string,
  format: ImageFormat,
): Promise<void> {
  const range = rangeOf(request, download, tag);
  if (!range) return void response.status(416).set('content-range', `bytes */${download.size}`).end();
  const { start, end, partial } = range;
  const chunks = (async function* () {
    if (request.method !== 'HEAD') yield* download.read(start, end);
  })();
  // A failure of the first chunk can still be answered with an error.
  const first = await chunks.next();
  answeredFromCache(request, response, tag, format);
  response.set({
    'accept-ranges': download.seekable ? 'bytes' : 'none',
    'content-length': String(end - start),
  });
  if (partial) response.status(206).set('content-range', `bytes ${start}-${end - 1}/${download.size}`);
  if (!first.done) response.write(first.value);
  await pipeline(chunks, response);
}

export function downloadRoutes(library: Library, pool: Pool, limits: RasterLimits, scratch: string): Router {
  const cogFile = cogFiles(pool, scratch);
  const layouts = new LRUCache<string, VirtualTiff>({
    maxSize: 64 << 20,
    sizeCalculation: ({ header }) => 2 * header.length,
  });
  // GDAL's ranges do not end where tiles do, so each is asked for by two requests in a row.
  const lastTiles = new LRUCache<string, Promise<unknown>>({ max: 16, ttl: 10_000, ttlAutopurge: true });

  function keepingTiles(pixels: Pixels): Pixels {
    return {
      lanes: pixels.lanes,
      run(task, image, given) {
        const key = tagOf(image, given);
        const result =
          lastTiles.get(key)?.catch(() => pixels.run(task, image, given)) ?? pixels.run(task, image, given);
        lastTiles.set(key, result);
        return result as never;
      },
    };
  }

  async function prepare(image: Image, format: ImageFormat, signal: AbortSignal): Promise<Download> {
    const pixels = pool.pixels(signal);
    if (isPicture(format)) {
      const bytes = await pixels.run('picture', image, { format });
      return { size: bytes.length, seekable: true, read: (start, end) => [bytes.subarray(start, end)] };
    }
    if (format === 'NPY')
      return { size: npySize(image), seekable: false, read: () => writeNpy(pixels, image) };
    if (format === 'COG') {
      const path = await cogFile(image, signal);
      return {
        size: (await stat(path)).size,
        seekable: true,
        read: (start, end) => createReadStream(path, { start, end: end - 1, highWaterMark: 1 << 20 }),
      };
    }
    const tiff = layouts.get(image.plan.id) ?? virtualTiff(image.description);
    layouts.set(image.plan.id, tiff);
    return {
      size: tiff.size,
      seekable: true,
      read: (start, end) =>
        readVirtualTiff(end - start < tiff.size ? keepingTiles(pixels) : pixels, image, tiff, start, end),
    };
  }

  return Router().get(
    /^\/images\/([^/]+)\/image\.(tif|cog\.tif|npy|png|jpg|webp)$/,
    async (request, response) => {
      const [id, format] = [request.params[0], formatOf(request.params[1])];
      const { caller, signal } = scopeOf(response);
      const image = await library.recently(caller, `download ${format} ${id}`, async (images) =>
        isPicture(format) ? inColour(images, await images.find(id)) : images.find(id),
      );
      checkWritable(image, format, limits);
      const tag = tagOf(image, format);
      if (request.get('if-none-match')?.includes(tag) && answeredFromCache(request, response, tag, format))
        return;
      await send(request, response, await prepare(image, format, signal), tag, format);
    },
  );
}
