import { badSource } from '../base/errors.js';
import { parseJson } from '../base/json.js';
import { fileName } from '../blob/blob.js';
import type { Linear } from '../raster/description.js';
import { find, findAll, numberOf, parseXml, textOf, treeOf, type Group } from './metadata.js';
import {
  groupBy,
  isoTime,
  RASTER_FILE,
  singleTile,
  type Delivery,
  type Found,
  type Part,
  type Product,
} from './product.js';

/** In the order of the metadata's band ids: the band, its name, its centre in nanometres, and its resolution in metres. */
const BANDS: [string, string, number, number][] = [
  ['B01', 'coastal', 443, 60],
  ['B02', 'blue', 492, 10],
  ['B03', 'green', 560, 10],
  ['B04', 'red', 665, 10],
  ['B05', 'rededge', 704, 20],
  ['B06', 'rededge2', 741, 20],
  ['B07', 'rededge3', 783, 20],
  ['B08', 'nir', 833, 10],
  ['B8A', 'nir2', 865, 20],
  ['B09', 'watervapor', 945, 60],
  ['B10', 'cirrus', 1374, 60],
  ['B11', 'swir1', 1614, 20],
  ['B12', 'swir2', 2202, 20],
];

const PRODUCT_XML = /^MTD_MSIL(1C|2A)\.xml$/i;
const SAFE_FOLDER = /^(.*\.SAFE)(?=[\\/]|$)|^(.*)[\\/]GRANULE[\\/]/i;
const BAND_FILE = /(?:^|_)(B0\d|B1[012]|B8A)(?:_(\d\d)m)?\.(?:tiff?|jp2)$/i;
/** Products of baseline 04.00 and later add this to every count. */
const OFFSET_BASELINE = 4;
const USUAL = { quantification: 10_000, offset: -1000 };

/** What either form of delivery says of itself. */
interface Facts extends Pick<Product, 'id' | 'aliases' | 'acquiredAt' | 'properties' | 'missing'> {
  surface: boolean;
  /** From counts to reflectance. */
  factors: (band: number) => Linear | undefined;
  extent?: Part['extent'];
}

function extentOf(tile: Group | undefined): Part['extent'] {
  const [size, position, crs] = [
    find(tile, 'Size'),
    find(tile, 'Geoposition'),
    textOf(tile, 'HORIZONTAL_CS_CODE'),
  ];
  const [x, y, step, columns, rows] = [
    ...['ULX', 'ULY', 'XDIM'].map((name) => numberOf(position, name)),
    numberOf(size, 'NCOLS'),
    numberOf(size, 'NROWS'),
  ];
  return crs && x !== undefined && y !== undefined && step && columns && rows
    ? { crs, bounds: [x, y - rows * step, x + columns * step, y] }
    : undefined;
}

async function safeFacts(
  folder: string,
  files: Found[],
  text: (file: Found) => Promise<string>,
): Promise<Facts> {
  const [product, tile] = await Promise.all(
    [PRODUCT_XML, /^MTD_TL\.xml$/i].map(async (pattern) => {
      const file = files.find(({ name }) => pattern.test(name));
      return file && parseXml(await text(file), file.name);
    }),
  );
  const id = (textOf(product, 'PRODUCT_URI') ?? fileName(folder)).replace(/\.SAFE$/i, '');
  const quantification = numberOf(product, 'BOA_QUANTIFICATION_VALUE', 'QUANTIFICATION_VALUE');
  const offsets = findAll(product, /^(boa|radio)_add_offset$/);
  const zenith = numberOf(find(tile, 'Mean_Sun_Angle'), 'ZENITH_ANGLE');
  return {
    id,
    aliases: [],
    surface: /2A/i.test(textOf(product, 'PRODUCT_TYPE') ?? /MSIL../i.exec(id)?.[0] ?? ''),
    acquiredAt: isoTime(textOf(tile, 'SENSING_TIME') ?? textOf(product, 'PRODUCT_START_TIME')),
    properties: {
      cloudCover: numberOf(product, 'Cloud_Coverage_Assessment'),
      sunAzimuth: numberOf(find(tile, 'Mean_Sun_Angle'), 'AZIMUTH_ANGLE'),
      sunElevation: zenith && 90 - zenith,
      processingBaseline: textOf(product, 'PROCESSING_BASELINE'),
    },
    missing: [
      ...(quantification ? [] : ['its MTD_MSIL1C.xml or MTD_MSIL2A.xml']),
      ...(tile ? [] : ['its MTD_TL.xml']),
    ],
    factors: (band) =>
      quantification
        ? [
            1 / quantification,
            Number(offsets.find((offset) => numberOf(offset, 'band_id') === band)?.value ?? 0) /
              quantification,
          ]
        : undefined,
    extent: extentOf(tile),
  };
}

async function stacFacts(
  folder: string,
  files: Found[],
  text: (file: Found) => Promise<string>,
): Promise<Facts> {
  let item: Group | undefined;
  for (const file of files.filter(({ name }) => /\.(geo)?json$/i.test(name))) {
    const tree = treeOf(parseJson(await text(file), file.name));
    if (find(tree, 'stac_version')) item ??= tree;
  }
  const properties = find(item, 'properties');
  const id = item?.children.find(({ name }) => name === 'id')?.value ?? fileName(folder);
  const baseline = numberOf(properties, 's2:processing_baseline') ?? 0;
  // Some collections take the offset out of the pixels, and say so, while their assets still list it.
  const removed =
    textOf(properties, 'earthsearch:boa_offset_applied', 'sentinel:boa_offset_applied') === 'true';
  return {
    id,
    aliases: [textOf(properties, 's2:product_uri', 'sentinel:product_id')?.replace(/\.SAFE$/i, '') ?? id],
    surface: /2A$|L2A/i.test(textOf(properties, 's2:product_type') ?? id),
    acquiredAt: isoTime(textOf(properties, 'datetime')),
    properties: {
      cloudCover: numberOf(properties, 'eo:cloud_cover'),
      sunAzimuth: numberOf(properties, 'view:sun_azimuth'),
      sunElevation: numberOf(properties, 'view:sun_elevation'),
      processingBaseline: textOf(properties, 's2:processing_baseline'),
    },
    missing: item ? [] : ['its STAC item'],
    factors(band) {
      if (!item) return undefined;
      const asset = find(item, 'assets')?.children.find(
        (one) =>
          BAND_FILE.exec(textOf(one, 'href')?.split('/').at(-1) ?? '')?.[1].toUpperCase() === BANDS[band][0],
      );
      const offset =
        numberOf(asset, 'offset', 'raster:offset') ??
        (baseline >= OFFSET_BASELINE ? USUAL.offset / USUAL.quantification : 0);
      return [numberOf(asset, 'scale', 'raster:scale') ?? 1 / USUAL.quantification, removed ? 0 : offset];
    },
  };
}

function productOf({ surface, factors, extent, ...facts }: Facts, files: Found[]): Product {
  // A level 2A product has most bands again at coarser resolutions, and both levels have masks named after bands.
  const images = files.filter(({ folder, name }) => !/QI_DATA/i.test(folder) && !/^MSK_/i.test(name));
  const [parts, missing]: [Part[], string[]] = [[], []];
  BANDS.forEach(([code, name, wavelength, metres], band) => {
    const file = images.find((found) => {
      const [, named, resolution = metres] = BAND_FILE.exec(found.name) ?? [];
      return named?.toUpperCase() === code && Number(resolution) === metres;
    });
    const bands = [{ name, wavelength, calibration: { [surface ? 'ACOMP' : 'TOA']: factors(band) } }];
    if (file)
      parts.push({
        id: `${facts.id}_${code}`,
        group: `${metres}m`,
        tiles: singleTile(file),
        bands,
        zeroIsFill: true,
        extent,
      });
    else if (!surface || code !== 'B10') missing.push(`${code} (${name})`);
  });
  if (parts.length === 0)
    throw badSource(`${facts.id} has its metadata but none of its band files. Copy the whole product.`);
  return {
    ...facts,
    types: ['Acquisition', 'ESAProduct', 'SENTINEL2'],
    sensor: 'SENTINEL2',
    properties: {
      ...facts.properties,
      vendor: 'ESA',
      platformName: 'SENTINEL2',
      sensorPlatformName: 'SENTINEL2',
      multiResolution: 10,
      productLevel: surface ? 'L2A' : 'L1C',
    },
    arrangement: 'bands',
    parts,
    missing: [...missing, ...facts.missing],
  };
}

/** Levels 1C and 2A: a SAFE folder, or a folder of COGs named B02.tif and so on with their STAC item. */
export function sentinel2(files: Found[]): Delivery[] {
  const rootOf = ({ folder, name }: Found): string | undefined =>
    PRODUCT_XML.test(name) ? folder : SAFE_FOLDER.exec(`${folder}/`)?.slice(1).find(Boolean);
  const safes = [...groupBy(files, rootOf)].filter(([, group]) =>
    group.some(({ name }) => PRODUCT_XML.test(name) || (/\.jp2$/i.test(name) && BAND_FILE.test(name))),
  );
  const isSentinel = (folder: string, group: Found[]): boolean =>
    [fileName(folder), ...group.map(({ name }) => name)].some((name) => /^(S2[A-D]_|B8A\.)/i.test(name)) ||
    group.some(({ name }) => /\.json$/i.test(name));
  const loose = [
    ...groupBy(files, (file) =>
      rootOf(file) === undefined &&
      /^(B\w\w|SCL|TCI|AOT|WVP|L2A_PVI)\.(tiff?|jp2)$|\.(geo)?json$/i.test(file.name)
        ? file.folder
        : undefined,
    ),
  ];
  const cogs = loose.filter(
    ([folder, group]) =>
      group.some(({ name }) => BAND_FILE.test(name) && RASTER_FILE.test(name)) && isSentinel(folder, group),
  );
  const delivery = (factsOf: typeof safeFacts, [folder, group]: [string, Found[]]): Delivery => ({
    files: group,
    read: async (text) => productOf(await factsOf(folder, group, text), group),
  });
  return [...safes.map((safe) => delivery(safeFacts, safe)), ...cogs.map((cog) => delivery(stacFacts, cog))];
}
