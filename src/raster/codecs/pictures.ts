import sharp from 'sharp';
import type { Size } from '../../geo/grid.js';
import type { Layout } from '../formats/dataset.js';

/** Adobe's marker, which tells a decoder whether the components are YCbCr or are to be left alone. */
function colourMarker(ycbcr: boolean): Buffer {
  return Buffer.from([0xff, 0xee, 0, 14, ...Buffer.from('Adobe'), 0, 100, 0, 0, 0, 0, ycbcr ? 1 : 0]);
}

async function decodePicture(
  bytes: Uint8Array,
  { width, height }: Size,
  channels: number,
): Promise<Uint8Array> {
  const picture = sharp(bytes, { limitInputPixels: width * height, ignoreIcc: true });
  const shaped =
    channels === 1
      ? picture.toColourspace('b-w')
      : channels === 4
        ? picture.ensureAlpha()
        : picture.removeAlpha();
  const { data, info } = await shaped.raw().toBuffer({ resolveWithObject: true });
  if (info.width !== width || info.channels !== channels)
    throw new Error('it has another shape than is declared');
  return data;
}

export async function decodeJpeg(bytes: Uint8Array, layout: Layout, channels: number): Promise<Uint8Array> {
  // The shared tables are a stream of their own, between a start and an end marker.
  const tables = layout.tables?.subarray(2, -2) ?? new Uint8Array();
  const stream = (marker: Uint8Array): Buffer =>
    Buffer.concat([bytes.subarray(0, 2), marker, tables, bytes.subarray(2)]);
  if (channels === 1 || channels === 3)
    return decodePicture(stream(colourMarker(layout.ycbcr ?? false)), layout.block, channels);
  // sharp takes four components for CMYK, and has no use for two; geotiff's decoder leaves them as they are.
  const { getDecoder } = await import('geotiff');
  const decoder = await getDecoder(7, {
    tileWidth: layout.block.width,
    tileHeight: layout.block.height,
    predictor: 1,
    bitsPerSample: 8,
    planarConfiguration: 1,
  });
  return new Uint8Array(await decoder.decodeBlock(new Uint8Array(stream(new Uint8Array())).buffer));
}

export function decodeWebp(bytes: Uint8Array, layout: Layout, channels: number): Promise<Uint8Array> {
  return decodePicture(bytes, layout.block, channels);
}
