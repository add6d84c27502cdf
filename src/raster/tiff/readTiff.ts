import { fileName, type Blob } from '../../blob/blob.js';
import { IDENTITY } from '../../geo/grid.js';
import { DATA_TYPES, isFloat, type DataType } from '../dataType.js';
import { numberedBands, type Band } from '../description.js';
import type { Dataset, Layout, Level } from '../formats/dataset.js';
import { MASK, OVERVIEW, readDirectories, TAG, type Directory } from './directories.js';
import { georeferenceOf } from './georeference.js';
import { layoutOf } from './layout.js';

const PHOTOMETRIC = { whiteIsZero: 0, rgb: 2, palette: 3, ycbcr: 6 };

/** Nodata as the samples hold it; undefined where none of them could. */
export function parseNodata(text: string | undefined, type: DataType): number | undefined {
  if (!text?.trim()) return undefined;
  const value = Number(text.replace(',', '.').replace(/inf\w*/i, 'Infinity'));
  if (type === 'FLOAT32') {
    // The lowest float32 is often written with too few digits.
    const limit = 3.4028234663852886e38;
    return Math.abs(Math.abs(value) / limit - 1) < 1e-5 ? Math.sign(value) * limit : Math.fround(value);
  }
  return isFloat(type) ||
    (Number.isInteger(value) && value >= DATA_TYPES[type].min && value <= DATA_TYPES[type].max)
    ? value
    : undefined;
}

/** Pairs images with the masks of their size. Where the image has a mask, an overview without one is of no use. */
export function levelsOf(images: Layout[], masks: Layout[]): Level[] {
  const [full] = images;
  const levels = images
    .filter(
      (image) =>
        image === full ||
        (image.bandCount === full.bandCount &&
          image.dataType === full.dataType &&
          image.width * image.height < full.width * full.height),
    )
    .sort((a, b) => b.width * b.height - a.width * a.height)
    .map((image) => ({
      image,
      mask: masks.find((mask) => mask.width === image.width && mask.height === image.height),
    }));
  return levels[0].mask ? levels.filter(({ mask }) => mask) : levels.map(({ image }) => ({ image }));
}

/** What GDAL's metadata tag says of each band under one role, such as "description" or "scale". */
function bandItems(directory: Directory, role: string): Map<number, string> {
  const items = [...(directory.text(TAG.GdalMetadata) ?? '').matchAll(/<Item ([^<>]*)>([^<]*)</g)];
  const chosen = items.filter(([, attributes]) => attributes.includes(`role="${role}"`));
  return new Map(
    chosen.map(([, attributes, value]) => [Number(/sample="(\d+)"/.exec(attributes)?.[1]), value.trim()]),
  );
}

function bandsOf(directory: Directory, count: number, colour: boolean, alpha: number | undefined): Band[] {
  const [described, interpreted] = [bandItems(directory, 'description'), bandItems(directory, 'colorinterp')];
  return numberedBands(count).map(({ name }, index) => {
    const names = [
      described.get(index),
      /^(red|green|blue|alpha)$/.exec(interpreted.get(index) ?? '')?.[0],
      index === alpha ? 'alpha' : colour ? ['red', 'green', 'blue'].at(index) : undefined,
    ];
    // A name must be fit for a formula.
    return { name: names.find((candidate) => /^[a-z_]\w{0,63}$/i.test(candidate ?? '')) ?? name };
  });
}

function paletteOf(directory: Directory, { bits }: Layout, photometric: number): Uint8Array | undefined {
  const map = directory.numbers(TAG.ColorMap);
  const count =
    photometric === PHOTOMETRIC.palette
      ? Math.floor(map.length / 3)
      : bits < 8 || (photometric === PHOTOMETRIC.whiteIsZero && bits === 8)
        ? 2 ** bits
        : 0;
  if (count === 0) return undefined;
  const divisor = map.some((value) => value > 255) ? 257 : 1;
  return Uint8Array.from({ length: 4 * count }, (_, at) => {
    const [index, channel] = [at >> 2, at & 3];
    if (channel === 3) return 255;
    if (photometric === PHOTOMETRIC.palette) return Math.round(map[channel * count + index] / divisor);
    return (255 * (photometric === PHOTOMETRIC.whiteIsZero ? count - 1 - index : index)) / (count - 1);
  });
}

export async function readTiff(blob: Blob): Promise<Dataset> {
  const directories = await readDirectories(blob);
  const [first] = directories;
  const kindOf = (directory: Directory): number => directory.numbers(TAG.NewSubfileType).at(0) ?? 0;
  const layouts = (wanted: (kind: number) => boolean): Layout[] =>
    directories
      .slice(1)
      .filter((directory) => wanted(kindOf(directory)))
      .map((directory) => layoutOf(directory, blob));
  const full = layoutOf(first, blob);
  const overviews = layouts(
    (kind) => kind === OVERVIEW || (kind === (OVERVIEW | MASK) && (kindOf(first) & MASK) > 0),
  );
  const masks = kindOf(first) & MASK ? [] : layouts((kind) => (kind & MASK) > 0);

  const { transform, crs, model, warning } = georeferenceOf(first, fileName(blob.location));
  const photometric = first.numbers(TAG.Photometric).at(0) ?? 1;
  const extras = first.numbers(TAG.ExtraSamples);
  const alphaExtra = extras.findIndex((extra) => extra === 1 || extra === 2);
  const alpha = alphaExtra < 0 ? undefined : full.bandCount - extras.length + alphaExtra;
  // GDAL takes alpha for a mask only here.
  const masking =
    [2, 4].includes(full.bandCount) &&
    alpha === full.bandCount - 1 &&
    ['UINT8', 'UINT16'].includes(full.dataType);
  const perBand = (role: string): number[] | undefined => {
    const values = [...bandItems(first, role).values()].map(Number);
    return values.length > 0 ? values : undefined;
  };
  return {
    levels: levelsOf([full, ...overviews], masks),
    grid: { width: full.width, height: full.height, transform: transform ?? IDENTITY, crs },
    model,
    bands: bandsOf(first, full.bandCount, [PHOTOMETRIC.rgb, PHOTOMETRIC.ycbcr].includes(photometric), alpha),
    nodata: parseNodata(first.text(TAG.GdalNodata), full.dataType),
    alpha: masking ? alpha : undefined,
    palette:
      full.bandCount <= 2 && DATA_TYPES[full.dataType].kind === 'unsigned'
        ? paletteOf(first, full, photometric)
        : undefined,
    metadata: { scales: perBand('scale'), offsets: perBand('offset'), warnings: warning && [warning] },
  };
}
