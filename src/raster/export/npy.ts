import { piecesOf, square, whole, type Window } from '../../geo/grid.js';
import { bytesOf, DATA_TYPES } from '../dataType.js';
import { byteCount } from '../description.js';
import { npyHeader } from '../formats/npy.js';
import type { Image } from '../graph/image.js';
import { inOrder } from '../pool/inOrder.js';
import type { Pixels } from '../pool/pool.js';
import { readInPieces, type Layer } from '../raster.js';
import { filled } from './tileBytes.js';

const STRIP_BYTES = 8 << 20;

export async function rawRows(
  layer: Layer,
  { window, band }: { window: Window; band: number },
): Promise<Uint8Array> {
  const { bands, masks } = await readInPieces(layer.at(1), window, piecesOf(window, square(1024)), [band]);
  return bytesOf(filled(bands[0], masks[0], layer.description));
}

export function npySize({ description }: Image): number {
  return npyHeader(description).length + byteCount(description);
}

/** A .npy file of bands x rows x columns. Masked pixels are NaN, or in an integer type its nodata value or 0. */
export async function* writeNpy(pixels: Pixels, image: Image): AsyncGenerator<Uint8Array> {
  const { grid, bands, dataType } = image.description;
  const width = Math.min(grid.width, STRIP_BYTES / DATA_TYPES[dataType].bytes);
  const height = Math.min(512, Math.floor(STRIP_BYTES / DATA_TYPES[dataType].bytes / width));
  function* strips(): Generator<{ window: Window; band: number }> {
    for (const band of bands.keys())
      for (const window of piecesOf(whole(grid), { width, height })) yield { window, band };
  }
  let header: Uint8Array | undefined = npyHeader(image.description);
  for await (const bytes of inOrder(strips(), pixels.lanes, (strip) => pixels.run('rawRows', image, strip))) {
    if (header) yield header;
    header = undefined;
    yield bytes;
  }
}
