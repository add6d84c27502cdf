import { badSource } from '../base/errors.js';
import { parseJson } from '../base/json.js';
import type { Calibration, Linear } from '../raster/description.js';
import { find, numberOf, parseKeyValues, parseXml, textOf, treeOf, type Group } from './metadata.js';
import {
  groupBy,
  isoTime,
  singleTile,
  stemOf,
  type Delivery,
  type Found,
  type Part,
  type Product,
} from './product.js';

/** A collection's product id, or the scene id from before collections. */
const PRODUCT = /^(L[CO]0[89]_L[12]\w\w_\d{6}_\d{8}_\d{8}_\d\d_\w\w|L[CO][89]\d{13}[a-z]{3}\d\d)_/i;

/** By band number: the name, and the centre in nanometres. The thermal bands are left out. */
const BANDS: [number, string, number][] = [
  [1, 'coastal', 443],
  [2, 'blue', 482],
  [3, 'green', 561],
  [4, 'red', 655],
  [5, 'nir', 865],
  [6, 'swir1', 1609],
  [7, 'swir2', 2201],
  [9, 'cirrus', 1373],
  [8, 'pan', 590],
];

function calibrationOf(mtl: Group | undefined, band: number, level2: boolean): Calibration {
  // A level 2 file has level 1's factors too, under the same names.
  const group = find(mtl, level2 ? 'LEVEL2_SURFACE_REFLECTANCE_PARAMETERS' : /radiometric_rescaling$/);
  const factors = (quantity: string, divisor = 1): Linear | undefined => {
    const [gain, offset] = ['MULT', 'ADD'].map((term) => numberOf(group, `${quantity}_${term}_BAND_${band}`));
    return gain === undefined || offset === undefined || !(divisor > 0)
      ? undefined
      : [gain / divisor, offset / divisor];
  };
  if (level2) return { ACOMP: factors('REFLECTANCE') };
  return {
    RADIANCE: factors('RADIANCE'),
    TOA: factors('REFLECTANCE', Math.sin(((numberOf(mtl, 'SUN_ELEVATION') ?? 0) * Math.PI) / 180)),
  };
}

async function readMtl(files: Found[], text: (file: Found) => Promise<string>): Promise<Group | undefined> {
  const [plain, xml, json] = ['txt', 'xml', 'json'].map((ending) =>
    files.find(({ name }) => name.toLowerCase().endsWith(`_mtl.${ending}`)),
  );
  if (plain) return parseKeyValues(await text(plain));
  return xml ? parseXml(await text(xml), xml.name) : json && treeOf(parseJson(await text(json), json.name));
}

async function read(id: string, files: Found[], text: (file: Found) => Promise<string>): Promise<Product> {
  const mtl = await readMtl(files, text);
  const level2 = id.slice(4, 7) === '_L2';
  const [parts, missing]: [Part[], string[]] = [[], []];
  for (const [band, name, wavelength] of BANDS.filter(([number]) => !level2 || number <= 7)) {
    const file = files.find((found) => new RegExp(`_B${band}\\.tiff?$`, 'i').test(found.name));
    const bands = [{ name, wavelength, calibration: calibrationOf(mtl, band, level2) }];
    if (file)
      parts.push({
        id: stemOf(file.name),
        group: name === 'pan' ? 'PAN' : 'MS',
        tiles: singleTile(file),
        bands,
        zeroIsFill: true,
      });
    else missing.push(`B${band} (${name})`);
  }
  if (parts.length === 0)
    throw badSource(`${id} has none of its band files B1 to B9. Copy the whole delivery.`);
  if (!parts.every(({ bands }) => bands![0].calibration!.TOA ?? bands![0].calibration!.ACOMP))
    missing.push(`${mtl ? 'the reflectance factors in ' : ''}${id}_MTL.txt`);

  const number = /^L\w0?([89])/.exec(id)![1];
  const day = textOf(mtl, 'DATE_ACQUIRED') ?? /^\w{17}(\d{4})(\d\d)(\d\d)_/.exec(id)?.slice(1).join('-');
  const cloudCover = numberOf(mtl, 'CLOUD_COVER') ?? -1;
  const platform = `LANDSAT0${number}`;
  return {
    id,
    aliases: [textOf(mtl, 'LANDSAT_SCENE_ID') ?? id],
    types: ['Acquisition', 'LandsatAcquisition', `Landsat${number}`],
    sensor: platform,
    acquiredAt: isoTime(day && `${day}T${textOf(mtl, 'SCENE_CENTER_TIME') ?? '00:00:00'}`),
    properties: {
      vendor: 'Landsat',
      platformName: platform,
      sensorPlatformName: platform,
      multiResolution: 30,
      panResolution: level2 ? undefined : 15,
      cloudCover: cloudCover >= 0 ? cloudCover : undefined,
      sunAzimuth: numberOf(mtl, 'SUN_AZIMUTH'),
      sunElevation: numberOf(mtl, 'SUN_ELEVATION'),
      path: numberOf(mtl, 'WRS_PATH'),
      row: numberOf(mtl, 'WRS_ROW'),
      sceneID: textOf(mtl, 'LANDSAT_SCENE_ID'),
      productLevel: id.split('_').at(1),
    },
    arrangement: 'bands',
    parts,
    browse: files.find(({ name }) => /_thumb_large\.jpe?g$/i.test(name))?.location,
    missing,
  };
}

/** Landsat 8 and 9, collections 1 and 2, levels 1 and 2. A delivery is the files of one folder that start with one id. */
export function landsat(files: Found[]): Delivery[] {
  const idOf = ({ name }: Found): string | undefined => PRODUCT.exec(name)?.[1].toUpperCase();
  // What a user made of a scene and named after it is a GeoTIFF of their own.
  const vendors = files.filter(({ name }) =>
    /^(B\d+|BQA|[SV][AZ]A|(SR|ST|QA)_\w+|MTL|ANG|thumb_\w+)\./i.test(name.replace(PRODUCT, '')),
  );
  return [...groupBy(vendors, (file) => idOf(file) && `${file.folder}/${idOf(file)}`).values()].map(
    (group) => ({
      files: group,
      read: (text) => read(idOf(group[0])!, group, text),
    }),
  );
}
