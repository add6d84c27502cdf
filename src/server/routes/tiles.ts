import { Router, type Request, type Response } from 'express';
import { LRUCache } from 'lru-cache';
import { tiled } from '../../api/imagery/links.js';
import { VERSION } from '../../base/version.js';
import { notFound } from '../../base/errors.js';
import { hashOf } from '../../base/hash.js';
import type { Library } from '../../catalog/library.js';
import { browseRead } from '../../catalog/operators/browseRead.js';
import { area } from '../../geo/grid.js';
import { checkTile } from '../../geo/tiles.js';
import { sourcePixels } from '../../raster/description.js';
import { formatOfExtension, FORMATS, type ImageFormat } from '../../raster/export/formats.js';
import { checkOneTask } from '../../raster/export/writeImage.js';
import type { Image } from '../../raster/graph/image.js';
import type { RasterLimits } from '../../raster/limits.js';
import type { Pool } from '../../raster/pool/pool.js';
import type { ArgumentsOf } from '../../raster/pool/tasks.js';
import { inColour } from '../../raster/render/inColour.js';
import { tileCost } from '../../raster/render/mapTiles.js';
import { parsePlotOptions } from '../../raster/render/plot.js';
import { scopeOf } from '../part.js';

/** Sets the headers of something computed from an image. True where the client has it already, and has been told so. */
export function answeredFromCache(
  request: Request,
  response: Response,
  tag: string,
  format: ImageFormat,
): boolean {
  // An id outlives a change to its files, so a client must ask again before long.
  response.set({
    etag: `"${tag}"`,
    'cache-control': 'private, max-age=60',
    'content-type': FORMATS[format].mediaType,
  });
  const held = request.get('if-none-match')?.includes(`"${tag}"`) ?? false;
  if (held) response.status(304).end();
  return held;
}

export function tagOf(image: Image, ...details: unknown[]): string {
  return hashOf([VERSION, image.plan.id, details]);
}

export function formatOf(extension: string): ImageFormat {
  const format = formatOfExtension(extension);
  if (format) return format;
  throw notFound(`There is no format ".${extension}". Take URLs from the API as they are.`);
}

/** Tiles, plots and thumbnails: what one thread renders at once, and is worth keeping. */
export function tileRoutes(library: Library, pool: Pool, limits: RasterLimits): Router {
  const rendered =
    limits.tileCacheBytes > 0
      ? new LRUCache<string, Uint8Array>({
          maxSize: limits.tileCacheBytes,
          sizeCalculation: (bytes) => bytes.buffer.byteLength + 200,
        })
      : undefined;

  async function send<Name extends 'tile' | 'plot' | 'picture'>(
    request: Request,
    response: Response,
    task: Name,
    image: Image,
    given: ArgumentsOf<Name>,
    format: ImageFormat,
    cost: number,
  ): Promise<void> {
    checkOneTask(limits, cost);
    const tag = tagOf(image, task, given);
    const held = request.get('if-none-match')?.includes(tag) ? new Uint8Array() : rendered?.get(tag);
    const bytes = held ?? (await pool.pixels(scopeOf(response).signal).run(task, image, given));
    if (!held) rendered?.set(tag, bytes);
    if (!answeredFromCache(request, response, tag, format))
      response.set('content-length', String(bytes.length)).end(bytes);
  }

  return Router()
    .get('/tiles/:id/:z/:x/:y.:extension', async (request, response) => {
      const { id, z, x, y, extension } = request.params;
      const [address, format] = [{ z: Number(z), x: Number(x), y: Number(y) }, formatOf(extension)];
      checkTile(address);
      const image = await library.recently(
        scopeOf(response).caller,
        `tiles ${format} ${id}`,
        async (images) => tiled(images, await images.find(id), format),
      );
      // Most images are too small for any tile of theirs to pass the limit.
      const cost =
        image.description.coarsest.pixels < limits.sourcePixels / 4
          ? 0
          : tileCost(image.description, address);
      await send(request, response, 'tile', image, { ...address, format }, format, cost);
    })
    .get('/plots/:id/plot.png', async (request, response) => {
      const [{ id }, options] = [request.params, parsePlotOptions({ ...request.query })];
      const image = await library.recently(scopeOf(response).caller, `plot ${id}`, async (images) =>
        inColour(images, await images.find(id)),
      );
      await send(
        request,
        response,
        'plot',
        image,
        options,
        'PNG',
        sourcePixels(image.description, area(image.description.grid), area(options)),
      );
    })
    .get('/browse/:id/browse.png', async (request, response) => {
      const { id } = request.params;
      const image = await library.recently(scopeOf(response).caller, `browse ${id}`, (images) =>
        images.apply(browseRead, { id }),
      );
      await send(
        request,
        response,
        'picture',
        image,
        { format: 'PNG' },
        'PNG',
        sourcePixels(image.description, area(image.description.grid)),
      );
    });
}
