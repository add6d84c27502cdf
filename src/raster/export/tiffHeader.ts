import type { Size } from '../../geo/grid.js';
import { DATA_TYPES, isFloat } from '../dataType.js';
import type { Description } from '../description.js';
import { MASK, OVERVIEW, TAG } from '../tiff/directories.js';
import { encodeDirectories, type Field } from './encodeDirectories.js';
import { placeFields } from './placeFields.js';

export interface TileTable {
  offsets: Float64Array;
  lengths: Uint32Array;
}

export interface TiffLevel extends Size {
  image: TileTable;
  mask?: TileTable;
}

export interface TiffOptions {
  tileSize: number;
  big: boolean;
  /** Deflate with a predictor, in the order of a Cloud Optimized GeoTIFF. */
  cog: boolean;
}

/** How GDAL recognises a COG, and learns that it may fetch a tile and its mask in one request. */
const COG_PROMISES =
  'LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\nBLOCK_TRAILER=LAST_4_BYTES_REPEATED\nKNOWN_INCOMPATIBLE_EDITION=NO\n ';

/** What masked pixels are written as, where a value can mark them; else they need a mask band. */
export function nodataOf({ masked, dataType, nodata }: Description): number | undefined {
  return !masked ? undefined : isFloat(dataType) ? NaN : nodata;
}

export function needsMaskBand(description: Description): boolean {
  return description.masked && nodataOf(description) === undefined;
}

/** The image, and halves of it down to one tile. */
export function levelSizes({ width, height }: Size, tileSize: number): Size[] {
  const smaller =
    Math.max(width, height) > tileSize
      ? levelSizes({ width: Math.ceil(width / 2), height: Math.ceil(height / 2) }, tileSize)
      : [];
  return [{ width, height }, ...smaller];
}

export function emptyLevels(description: Description, tileSize: number): TiffLevel[] {
  return levelSizes(description.grid, tileSize).map((size) => {
    const count = Math.ceil(size.width / tileSize) * Math.ceil(size.height / tileSize);
    const table = (): TileTable => ({ offsets: new Float64Array(count), lengths: new Uint32Array(count) });
    return { ...size, image: table(), mask: needsMaskBand(description) ? table() : undefined };
  });
}

const shorts = (...values: number[]): Uint16Array => Uint16Array.from(values);

function tiledFields(size: Size, table: TileTable, kind: number, { tileSize, cog }: TiffOptions): Field[] {
  return [
    [TAG.NewSubfileType, Uint32Array.of(kind)],
    [TAG.ImageWidth, Uint32Array.of(size.width)],
    [TAG.ImageLength, Uint32Array.of(size.height)],
    [TAG.Compression, shorts(cog ? 8 : 1)],
    [TAG.PlanarConfiguration, shorts(1)],
    [TAG.TileWidth, shorts(tileSize)],
    [TAG.TileLength, shorts(tileSize)],
    [TAG.TileOffsets, table],
    [TAG.TileByteCounts, table.lengths],
  ];
}

function sampleFields(description: Description, { cog }: TiffOptions): Field[] {
  const { bands, dataType, palette } = description;
  const { bytes, kind } = DATA_TYPES[dataType];
  const colour =
    bands
      .slice(0, 3)
      .map(({ name }) => name)
      .join() === 'red,green,blue';
  const mapped = palette && bands.length === 1 && kind === 'unsigned' && bytes <= 2;
  const extras = bands.slice(colour ? 3 : 1).map(({ name }) => (name === 'alpha' ? 2 : 0));
  const nodata = nodataOf(description);
  const fields: Field[] = [
    [TAG.BitsPerSample, shorts(...bands.map(() => 8 * bytes))],
    [TAG.Photometric, shorts(mapped ? 3 : colour ? 2 : 1)],
    [TAG.SamplesPerPixel, shorts(bands.length)],
    [TAG.SampleFormat, shorts(...bands.map(() => ({ unsigned: 1, signed: 2, float: 3 })[kind]))],
  ];
  if (cog) fields.push([TAG.Predictor, shorts(kind === 'float' ? 3 : 2)]);
  if (extras.length > 0) fields.push([TAG.ExtraSamples, shorts(...extras)]);
  if (nodata !== undefined) fields.push([TAG.GdalNodata, String(nodata).toLowerCase()]);
  if (mapped) {
    const count = 256 ** bytes;
    fields.push([
      TAG.ColorMap,
      Uint16Array.from(
        { length: 3 * count },
        (_, at) => 257 * (palette[4 * (at % count) + Math.floor(at / count)] ?? 0),
      ),
    ]);
  }
  return fields;
}

function bandNames({ bands }: Description): Field {
  const items = bands.map(
    ({ name }, sample) =>
      `<Item name="DESCRIPTION" sample="${sample}" role="description">${name.replace(/[<>&]/g, '_')}</Item>`,
  );
  return [TAG.GdalMetadata, `<GDALMetadata>${items.join('')}</GDALMetadata>`];
}

/** All of a tiled GeoTIFF but its tiles. Its length does not depend on the values in the tile tables. */
export function tiffHeader(description: Description, levels: TiffLevel[], options: TiffOptions): Buffer {
  const images = levels.map((level, index) => [
    ...tiledFields(level, level.image, index > 0 ? OVERVIEW : 0, options),
    ...sampleFields(description, options),
  ]);
  const masks = levels.flatMap((level, index): Field[][] =>
    level.mask
      ? [
          [
            ...tiledFields(level, level.mask, MASK | (index > 0 ? OVERVIEW : 0), options),
            [TAG.BitsPerSample, shorts(1)],
            [TAG.Photometric, shorts(4)],
            [TAG.SamplesPerPixel, shorts(1)],
          ],
        ]
      : [],
  );
  images[0].push(...placeFields(description), bandNames(description));
  const promises = COG_PROMISES + (masks.length > 0 ? 'MASK_INTERLEAVED_WITH_IMAGERY=YES\n' : '');
  const preamble = options.cog
    ? `GDAL_STRUCTURAL_METADATA_SIZE=${String(promises.length).padStart(6, '0')} bytes\n${promises}`
    : '';
  return encodeDirectories(
    [images[0], ...masks.slice(0, 1), ...images.slice(1), ...masks.slice(1)],
    preamble,
    options.big,
  );
}
