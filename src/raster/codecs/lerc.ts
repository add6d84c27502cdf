import { decode, getBlobInfo, load } from 'lerc';
import { bytesOf } from '../dataType.js';

/** Pixel-interleaved samples. What LERC masks becomes NaN, or 0 in an integer type. */
export async function decodeLerc(
  bytes: Uint8Array,
  mostPixels: number,
  channels: number,
): Promise<Uint8Array> {
  await load();
  const info = getBlobInfo(bytes);
  if (info.width * info.height * info.depthCount * info.bandCount > mostPixels * channels)
    throw new Error('it is larger than its declared size');
  const { pixels, mask, depthCount, width, height } = decode(bytes, { returnInterleaved: true });
  const [values] = pixels;
  if (depthCount === channels) {
    mask?.forEach((valid, pixel) => valid || values.fill(NaN, pixel * channels, (pixel + 1) * channels));
    return bytesOf(values as Uint8Array);
  }
  // libtiff keeps an alpha band that is only ever 0 or 255 as the mask.
  const withAlpha = new Uint8Array(width * height * channels);
  for (let pixel = 0; pixel < width * height; pixel++) {
    for (let channel = 0; channel < depthCount; channel++)
      withAlpha[pixel * channels + channel] = values[pixel * depthCount + channel];
    withAlpha[(pixel + 1) * channels - 1] = !mask || mask[pixel] ? 255 : 0;
  }
  return withAlpha;
}
