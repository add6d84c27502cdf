import { badInput } from '../../base/errors.js';
import { FORMATS, isPicture, type ImageFormat } from '../../raster/export/formats.js';
import type { Image } from '../../raster/graph/image.js';
import { inColour } from '../../raster/render/inColour.js';
import { orthorectify } from '../../catalog/operators/orthorectify.js';
import type { Images } from '../../catalog/library.js';
import { WEB_MERCATOR } from '../../geo/crs.js';
import { givenCrs } from '../../raster/area.js';
import type { Context } from '../context.js';

/** The image that tiles in a format are cut from: on a map grid, and in colour for a picture. */
export async function tiled(images: Images, image: Image, format: ImageFormat): Promise<Image> {
  givenCrs(image.description, WEB_MERCATOR.name);
  if (format === 'COG') throw badInput('A tile is too small to be a COG. Ask for GEOTIFF.');
  const placed = image.description.model ? await images.apply(orthorectify, {}, image) : image;
  return isPicture(format) ? inColour(images, placed) : placed;
}

export async function tileTemplate(context: Context, image: Image, format: ImageFormat): Promise<string> {
  const { images } = context.imagery;
  return context.link(
    `/tiles/${await images.publish(await tiled(images, image, format))}/{z}/{x}/{y}.${FORMATS[format].extension}`,
  );
}

/** `id` is a published image's, or a record's. */
export function downloadLink(context: Context, id: string, format: ImageFormat): string {
  return context.link(`/images/${encodeURIComponent(id)}/image.${FORMATS[format].extension}`);
}

export function browseLink(context: Context, recordId: string): string {
  return context.link(`/browse/${encodeURIComponent(recordId)}/browse.png`);
}
