export const FORMATS = {
  GEOTIFF: { extension: 'tif', mediaType: 'image/tiff; application=geotiff' },
  COG: { extension: 'cog.tif', mediaType: 'image/tiff; application=geotiff; profile=cloud-optimized' },
  NPY: { extension: 'npy', mediaType: 'application/x-npy' },
  PNG: { extension: 'png', mediaType: 'image/png' },
  JPEG: { extension: 'jpg', mediaType: 'image/jpeg' },
  WEBP: { extension: 'webp', mediaType: 'image/webp' },
};

export type ImageFormat = keyof typeof FORMATS;

/** The formats that hold 8-bit colour, and not an image's values. */
export type PictureFormat = 'PNG' | 'JPEG' | 'WEBP';

export function isPicture(format: ImageFormat): format is PictureFormat {
  return format === 'PNG' || format === 'JPEG' || format === 'WEBP';
}

export function formatOfExtension(extension: string): ImageFormat | undefined {
  return (Object.keys(FORMATS) as ImageFormat[]).find((format) => FORMATS[format].extension === extension);
}
