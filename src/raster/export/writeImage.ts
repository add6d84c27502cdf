import { SwathError } from '../../base/errors.js';
import { checkLimit } from '../../base/limit.js';
import { area } from '../../geo/grid.js';
import { byteCount, sourcePixels } from '../description.js';
import type { Builder } from '../graph/builder.js';
import type { Image } from '../graph/image.js';
import type { RasterLimits } from '../limits.js';
import type { Pixels } from '../pool/pool.js';
import { inColour } from '../render/inColour.js';
import { writeCog, type CogOptions } from './cog.js';
import { isPicture, type ImageFormat } from './formats.js';
import { writeNpy } from './npy.js';
import { readVirtualTiff, virtualTiff } from './virtualTiff.js';

const LONGEST_SIDE: Partial<Record<ImageFormat, number>> = { JPEG: 65_500, WEBP: 16_383 };

/** One thread does all of a tile or a picture, so it gets a smaller share than a request. */
export function checkOneTask(limits: RasterLimits, pixels: number): void {
  checkLimit(
    { sourcePixels: limits.sourcePixels / 4 },
    'sourcePixels',
    pixels,
    'source pixels for one tile or picture',
    'Zoom in, or give the file overviews.',
  );
}

/** Throws where an image is too large for a format. It reads nothing. */
export function checkWritable({ description }: Image, format: ImageFormat, limits: RasterLimits): void {
  const { grid } = description;
  const remedy = 'Crop it, or give "maxSize".';
  if (!isPicture(format))
    return checkLimit(limits, 'downloadBytes', byteCount(description), 'bytes in one download', remedy);
  checkLimit(limits, 'picturePixels', area(grid), 'pixels in one picture', remedy);
  checkOneTask(limits, sourcePixels(description, area(grid)));
  const longest = LONGEST_SIDE[format] ?? Infinity;
  if (Math.max(grid.width, grid.height) > longest)
    throw new SwathError('LIMIT_EXCEEDED', `${format} holds at most ${longest} pixels a side. ${remedy}`);
}

/** The bytes of an image as a file in any format, in bounded memory. */
export async function* writeImage(
  pixels: Pixels,
  graphs: Builder,
  image: Image,
  format: ImageFormat,
  options: CogOptions,
): AsyncGenerator<Uint8Array, void, void> {
  checkWritable(image, format, graphs.limits);
  if (isPicture(format)) return yield await pixels.run('picture', await inColour(graphs, image), { format });
  if (format === 'COG') return yield* writeCog(pixels, image, options);
  let written = 0;
  for await (const bytes of format === 'NPY'
    ? writeNpy(pixels, image)
    : readVirtualTiff(pixels, image, virtualTiff(image.description))) {
    yield bytes;
    options.onProgress?.(
      Math.min(
        1,
        (written += bytes.length) / (byteCount(image.description) * (format === 'NPY' ? 1 : 4 / 3)),
      ),
    );
  }
}
