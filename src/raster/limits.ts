import type { Limit, LimitValues } from '../base/limit.js';

export const RASTER_LIMITS = {
  inlinePixels: {
    default: 2 ** 23,
    description: 'Values (bands x rows x columns) that `pixels` and `valuesAt` give in one request.',
  },
  sourcePixels: {
    default: 2 ** 32,
    description:
      'Source pixels that one request reads, over all its fields. A tile or a picture may read a quarter of it.',
  },
  picturePixels: { default: 2 ** 26, description: 'Pixels in one PNG, JPEG or WebP.' },
  downloadBytes: {
    default: 2 ** 39,
    description: 'Bytes of pixels, before compression, in one download or export.',
  },
  blockBytes: { default: 2 ** 30, description: 'Bytes in one decoded tile or strip of a source file.' },
  graphNodes: { default: 2000, description: 'Nodes in the graph of one image, and so images in one mosaic.' },
  chips: { default: 1000, description: 'Windows in one `windowCover` page or one `randomWindows`.' },
  blockCacheBytes: {
    default: 2 ** 28,
    description: 'Memory for decoded source blocks, shared by the pixel threads.',
  },
  tileCacheBytes: { default: 2 ** 26, description: 'Memory for rendered tiles. 0 turns that cache off.' },
  pixelQueue: {
    default: 4096,
    description: 'Tasks that may wait for a pixel thread. Beyond it, requests get 503.',
  },
  sourceSeconds: {
    default: 20,
    description: 'Time for one request to a remote source, which is tried three times.',
  },
  graphDays: {
    default: 365,
    description: 'Days that an image id and its URLs are kept after their last use.',
  },
} satisfies Record<string, Limit>;

export type RasterLimits = LimitValues<typeof RASTER_LIMITS>;
