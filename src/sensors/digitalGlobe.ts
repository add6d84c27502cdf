import { badSource } from '../base/errors.js';
import type { Band } from '../raster/description.js';
import { BAND_NAMES, calibratedBand, type Illumination } from './calibration.js';
import { find, findAll, numberOf, parseKeyValues, parseXml, textOf, type Group } from './metadata.js';
import {
  groupBy,
  isoTime,
  RASTER_FILE,
  stemOf,
  type Delivery,
  type Found,
  type Part,
  type Product,
} from './product.js';
import { rpcOfRpb } from './rpcFiles.js';

const PLATFORMS: Record<string, string | undefined> = {
  WV01: 'WORLDVIEW01',
  WV02: 'WORLDVIEW02',
  WV03: 'WORLDVIEW03',
  WV04: 'WORLDVIEW04',
  GE01: 'GEOEYE01',
  QB02: 'QUICKBIRD02',
};
/** As in 14JUN20181517-M2AS-053792616010_01_P001. */
const VENDOR_NAME = /^\d\d[a-z]{3}\d{8}-([a-z])\d\w{2,3}-/i;
const TILE_MARK = /[_-]R\d+C\d+/i;
/** Products that come atmospherically compensated hold reflectance times this. */
const ACOMP_SCALE = 10_000;

function bandsOf(imd: Group, satellite: string, light: Illumination): Band[] {
  const bandId = textOf(imd, 'bandId')?.toUpperCase() ?? '';
  const order = /^(RGB|NRG)$/.test(bandId) ? [...bandId] : [...BAND_NAMES.keys()];
  const enhancement = textOf(imd, 'radiometricEnhancement')?.toUpperCase() ?? 'OFF';
  return order.flatMap((letter): Band[] => {
    const group = find(imd, `band_${letter}`);
    if (!group) return [];
    const factor = (numberOf(group, 'absCalFactor') ?? NaN) / (numberOf(group, 'effectiveBandwidth') ?? NaN);
    const band = calibratedBand(
      satellite,
      letter,
      enhancement === 'OFF' && factor > 0 ? factor : undefined,
      light,
    );
    return [enhancement === 'ACOMP' ? { ...band, calibration: { ACOMP: [1 / ACOMP_SCALE, 0] } } : band];
  });
}

function tilesOf(til: Group | undefined, rasters: Found[]): { tiles: Part['tiles']; missing: string[] } {
  const listed = findAll(til, /^tile(_\d+)?$/).map((tile) => ({
    name: textOf(tile, 'filename') ?? '',
    x: numberOf(tile, 'ULColOffset') ?? 0,
    y: numberOf(tile, 'ULRowOffset') ?? 0,
  }));
  const fileOf = (name: string): Found | undefined =>
    rasters.find((file) => stemOf(file.name).toLowerCase() === stemOf(name).toLowerCase());
  // Files that were all renamed are still the product's, though the list no longer says so.
  if (!listed.some(({ name }) => fileOf(name)))
    return { tiles: rasters.map(({ location }) => ({ location, x: 0, y: 0 })), missing: [] };
  return {
    tiles: listed.flatMap(({ name, x, y }) =>
      fileOf(name) ? [{ location: fileOf(name)!.location, x, y }] : [],
    ),
    missing: listed.filter(({ name }) => !fileOf(name)).map(({ name }) => `the tile ${name}`),
  };
}

async function read(stem: string, files: Found[], text: (file: Found) => Promise<string>): Promise<Product> {
  const ending = (pattern: RegExp): Found | undefined => files.find(({ name }) => pattern.test(name));
  const xmlFile = ending(/\.xml$/i);
  let xml: Promise<Group> | undefined;
  /** Each of IMD, TIL and RPB is a file of its own, and a section of the XML. */
  async function section(name: string): Promise<Group | undefined> {
    const file = ending(new RegExp(`\\.${name}$`, 'i'));
    if (file) return parseKeyValues(await text(file));
    return (
      xmlFile && find(await (xml ??= text(xmlFile).then((content) => parseXml(content, xmlFile.name))), name)
    );
  }
  const rasters = files.filter(({ name }) => RASTER_FILE.test(name));
  if (rasters.length === 0)
    throw badSource(
      `${files[0].name} has no GeoTIFF beside it. Copy the whole delivery; NITF must be converted first.`,
    );

  const [imd, til, rpb] = [await section('imd'), await section('til'), await section('rpb')];
  const image = find(imd, /^image(_1)?$/);
  const satellite = textOf(image, 'satId')?.toUpperCase() ?? '';
  if (imd && !satellite)
    throw badSource(
      `The metadata of ${stem} names no satId, so it is truncated or is not DigitalGlobe's. Copy it again.`,
    );
  const light = {
    acquiredAt: isoTime(textOf(imd, 'firstLineTime', 'earliestAcqTime')),
    sunElevation: numberOf(image, 'meanSunEl', 'sunEl'),
  };
  const bands = imd ? bandsOf(imd, satellite, light) : [];
  const letter = VENDOR_NAME.exec(stem)?.[1].toUpperCase();
  const group =
    bands[0]?.name === 'pan' || (!imd && letter === 'P')
      ? 'PAN'
      : bands[0]?.name.startsWith('swir') || (!imd && letter === 'A')
        ? 'SWIR'
        : 'MS';
  const { tiles, missing } = tilesOf(til, rasters);
  if (!imd) missing.push(`${stem}.IMD`);
  else if (
    textOf(imd, 'radiometricEnhancement')?.toUpperCase() === 'OFF' &&
    !bands.every((band) => band.calibration?.TOA)
  ) {
    missing.push(
      `a usable absCalFactor, effectiveBandwidth, firstLineTime or meanSunEl in the metadata of ${stem}`,
    );
  }

  const catalogId = textOf(image, 'CatId');
  const cloudCover = numberOf(image, 'cloudCover') ?? -1;
  const suffix = satellite === 'WV03' ? (group === 'SWIR' ? '_SWIR' : '_VNIR') : '';
  const platform = PLATFORMS[satellite] && PLATFORMS[satellite] + suffix;
  return {
    id: catalogId ?? stem,
    aliases: [],
    namedAfterFile: catalogId === undefined,
    types: [
      'Acquisition',
      'DigitalGlobeAcquisition',
      'DigitalGlobeProduct',
      ...(satellite ? [satellite + suffix] : []),
    ],
    sensor: platform,
    acquiredAt: light.acquiredAt,
    properties: {
      vendor: 'DigitalGlobe',
      platformName: platform,
      sensorPlatformName: platform,
      sunElevation: light.sunElevation,
      cloudCover: cloudCover >= 0 ? Number((100 * cloudCover).toPrecision(12)) : undefined,
      sunAzimuth: numberOf(image, 'meanSunAz', 'sunAz'),
      satAzimuth: numberOf(image, 'meanSatAz', 'satAz'),
      satElevation: numberOf(image, 'meanSatEl', 'satEl'),
      offNadirAngle: numberOf(image, 'meanOffNadirViewAngle', 'offNadirViewAngle'),
      [group === 'PAN' ? 'panResolution' : 'multiResolution']: numberOf(image, 'meanCollectedGSD'),
      scanDirection: textOf(image, 'scanDirection'),
      productLevel: textOf(imd, 'productLevel'),
      productOrderId: textOf(imd, 'productOrderId'),
      imageDescriptor: textOf(imd, 'imageDescriptor'),
    },
    arrangement: 'scenes',
    parts: [
      {
        id: stem,
        group,
        tiles,
        bands: bands.length > 0 ? bands : undefined,
        zeroIsFill: true,
        rpc: rpb && rpcOfRpb(rpb, stem),
      },
    ],
    browse: ending(/browse\.jpe?g$/i)?.location,
    missing,
  };
}

function stemWithoutMarks(name: string): string {
  return stemOf(name)
    .replace(/-browse$/i, '')
    .replace(TILE_MARK, '');
}

/** WorldView-1 to 4, GeoEye-1 and QuickBird. A delivery is the files of one part and band group, which share a stem. */
export function digitalGlobe(files: Found[]): Delivery[] {
  const candidates = files.filter(
    ({ name }) => /(\.(imd|xml|til|rpb)|browse\.jpe?g)$/i.test(name) || RASTER_FILE.test(name),
  );
  const groups = [
    ...groupBy(
      candidates,
      ({ folder, name }) => `${folder}/${stemWithoutMarks(name).toLowerCase()}`,
    ).values(),
  ];
  const has = (group: Found[], pattern: RegExp): boolean => group.some(({ name }) => pattern.test(name));
  return groups
    .filter((group) => has(group, /\.imd$/i) || (VENDOR_NAME.test(group[0].name) && has(group, RASTER_FILE)))
    .map((group) => {
      const lead =
        group.find(({ name }) => /\.imd$/i.test(name)) ?? group.find(({ name }) => RASTER_FILE.test(name))!;
      return {
        files: [lead, ...group.filter((file) => file !== lead)],
        read: (text) => read(stemWithoutMarks(lead.name), group, text),
      };
    });
}
