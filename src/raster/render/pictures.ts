import { area, piecesOf, square, whole } from '../../geo/grid.js';
import { TILE_SIZE, tileGrid, type TileAddress } from '../../geo/tiles.js';
import { commonMask, copyOverlap, type Block } from '../block.js';
import { bytesOf } from '../dataType.js';
import { allBands } from '../description.js';
import { isPicture, type ImageFormat, type PictureFormat } from '../export/formats.js';
import { plainBytes } from '../export/plainTile.js';
import { filled } from '../export/tileBytes.js';
import { virtualTiff } from '../export/virtualTiff.js';
import { npyHeader } from '../formats/npy.js';
import type { Layer, Raster } from '../raster.js';
import { viewOn } from '../warp/resample.js';
import { encodePng } from './png.js';
import { withKernels } from '../wasm.js';

const QUALITY = 85;
const PIECE = square(1024);

function packed({ bands, masks, ...size }: Block): Uint32Array {
  return withKernels((kernels, scratch) => {
    const out = scratch.reserve(4 * area(size));
    kernels.packRgba(...[...bands, commonMask(masks)].map((plane) => scratch.put(plane)), area(size), out);
    return scratch.take<Uint32Array>('UINT32', out, area(size));
  });
}

/** All of a raster of 8-bit colour, as RGBA. Masked pixels are transparent black. */
async function readRgba(raster: Raster): Promise<Uint8Array> {
  const all = whole(raster.grid);
  if (area(all) <= area(PIECE)) return bytesOf(packed(await raster.read(all, [0, 1, 2])));
  const pixels = new Uint32Array(area(all));
  for (const piece of piecesOf(all, PIECE))
    copyOverlap(packed(await raster.read(piece, [0, 1, 2])), piece, pixels, all);
  return bytesOf(pixels);
}

export async function encodePicture(
  raster: Raster,
  format: PictureFormat,
  fewColours = false,
): Promise<Uint8Array> {
  const rgba = await readRgba(raster);
  if (format === 'PNG') return encodePng(rgba, raster.grid, fewColours);
  const { default: sharp } = await import('sharp');
  const picture = sharp(rgba, {
    raw: { width: raster.grid.width, height: raster.grid.height, channels: 4 },
    limitInputPixels: false,
  });
  return (
    format === 'JPEG'
      ? picture.removeAlpha().jpeg({ quality: QUALITY })
      : picture.webp({ quality: QUALITY, effort: 2 })
  ).toBuffer();
}

export function renderPicture(layer: Layer, { format }: { format: PictureFormat }): Promise<Uint8Array> {
  return encodePicture(layer.at(1), format);
}

/** A picture of a colour image, or the values of any image as a GeoTIFF or a NumPy array. */
export async function renderTile(
  layer: Layer,
  { format, ...address }: TileAddress & { format: ImageFormat },
): Promise<Uint8Array> {
  const raster = viewOn(layer, tileGrid(address));
  if (isPicture(format)) return encodePicture(raster, format, layer.description.colormap !== undefined);
  const description = { ...layer.description, grid: raster.grid, masked: true };
  const block = await raster.read(whole(raster.grid), allBands(description));
  if (format !== 'NPY')
    return Buffer.concat([virtualTiff(description).header, plainBytes(block, TILE_SIZE, description)]);
  return Buffer.concat([
    npyHeader(description),
    ...block.bands.map((samples, band) => bytesOf(filled(samples, block.masks[band], description))),
  ]);
}
