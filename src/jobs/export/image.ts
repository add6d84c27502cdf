import type { Caller } from '../../base/caller.js';
import type { Storage } from '../../blob/storage.js';
import { FORMATS, type ImageFormat } from '../../raster/export/formats.js';
import { checkWritable, writeImage } from '../../raster/export/writeImage.js';
import type { Image } from '../../raster/graph/image.js';
import { safeName, savedPath } from '../folders.js';
import type { Imagery } from '../imagery.js';
import type { JobFile, Outcome, Work } from '../job.js';

export interface ExportParts {
  imagery: Imagery;
  storage: Storage;
}

export interface ImageExport {
  format: ImageFormat;
  /** Among the caller's saved files. Default: in the job's folder. */
  location?: string;
}

export function extensionOf(format: ImageFormat): string {
  return FORMATS[format === 'COG' ? 'GEOTIFF' : format].extension;
}

function nameOf({ description }: Image, format: ImageFormat): string {
  return `${safeName(description.record ?? 'image')}.${extensionOf(format)}`;
}

/** A location that ends as an image file's name does is the file, and any other is its folder. */
function exportPath(location: string, image: Image, format: ImageFormat, caller: Caller): string {
  const path = savedPath(location, caller, 'The location');
  return /\.(tiff?|npy|png|jpe?g|webp)$/i.test(location) ? path : `${path}/${nameOf(image, format)}`;
}

export function checkExport(
  { format, location }: ImageExport,
  image: Image,
  caller: Caller,
  { imagery }: ExportParts,
): void {
  checkWritable(image, format, imagery.images(caller).limits);
  if (location !== undefined) exportPath(location, image, format, caller);
}

export async function saveImage(
  image: Image,
  format: ImageFormat,
  path: string,
  work: Work,
  { imagery, storage }: ExportParts,
): Promise<JobFile> {
  const options = { scratch: imagery.scratch, onProgress: work.progress };
  const bytes = writeImage(imagery.pixels(work.signal), imagery.images(work.caller), image, format, options);
  return {
    name: path.slice(path.lastIndexOf('/') + 1),
    path,
    size: await storage.write(path, bytes, work.signal),
  };
}

export async function exportImage(
  { format, location }: ImageExport,
  image: Image,
  work: Work,
  parts: ExportParts,
): Promise<Outcome> {
  const path =
    location === undefined
      ? `${work.folder}/${nameOf(image, format)}`
      : exportPath(location, image, format, work.caller);
  const file = await saveImage(image, format, path, work, parts);
  return { result: { path: file.path }, files: [file] };
}
