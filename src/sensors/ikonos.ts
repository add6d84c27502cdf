import { calibratedBand } from './calibration.js';
import {
  groupBy,
  isoTime,
  RASTER_FILE,
  singleTile,
  stemOf,
  type Delivery,
  type Found,
  type Part,
  type Product,
} from './product.js';
import { readRpc } from './rpcFiles.js';

/** As in po_312950_blu_0000000.tif: the order, the bands, and the component (a source image and a tile). */
const BAND_FILE = /^(po_\d+)_(pan|blu|grn|red|nir|bgrn|rgb)_(\d+)(?=\.|_rpc\.txt$)/i;

/** For each band: its letter, its counts per mW / (cm2 sr) before and since the recalibration, and its width in nm. */
const BANDS: Record<string, [string, number, number, number]> = {
  blu: ['B', 633, 728, 71.3],
  grn: ['G', 649, 727, 88.6],
  red: ['R', 840, 949, 65.8],
  nir: ['N', 746, 843, 95.4],
  pan: ['P', 161, 161, 403],
};
const RECALIBRATED = Date.UTC(2001, 1, 22);
const IN_ONE_FILE: Record<string, string[] | undefined> = {
  bgrn: ['blu', 'grn', 'red', 'nir'],
  rgb: ['red', 'grn', 'blu'],
};

async function read(
  order: string,
  component: string,
  files: Found[],
  text: (file: Found) => Promise<string>,
): Promise<Product> {
  const metadataFile = files.find(({ name }) => /_metadata\.txt$/i.test(name));
  const metadata = metadataFile ? await text(metadataFile) : '';
  const values = (label: string): string[] =>
    [...metadata.matchAll(new RegExp(`^[ \\t]*${label}[ \\t]*:(.*)$`, 'gim'))].map((match) =>
      match[1].trim(),
    );
  // An order may have several source images, and a component's number starts with its own.
  const value = (label: string): string | undefined =>
    values(label).at(Number(component.slice(0, 3))) ?? values(label).at(0);
  const number = (label: string): number | undefined =>
    [parseFloat(value(label) ?? '')].find(Number.isFinite);

  const light = {
    acquiredAt: isoTime(value('Acquisition Date/Time')?.replace(/^(\S+)\s+([\d:]+).*/, '$1T$2')),
    sunElevation: number('Sun Angle Elevation'),
  };
  const created = Date.parse(value('Creation Date') ?? light.acquiredAt ?? '');
  const calibrated =
    metadata !== '' && !/^yes/i.test(value('DRA Applied') ?? '') && number('Bits per Pixel per Band') !== 8;
  const kindOf = (file: Found): string => BAND_FILE.exec(file.name)![2].toLowerCase();
  const rasters = files.filter(({ name }) => RASTER_FILE.test(name));
  const rank = (file: Found): number => Object.keys(BANDS).indexOf(kindOf(file));

  const parts = await Promise.all(
    rasters
      .toSorted((a, b) => rank(a) - rank(b))
      .map(async (file): Promise<Part> => {
        const group = kindOf(file) === 'pan' ? 'PAN' : 'MS';
        const rpcFiles = files.filter(
          (other) => /_rpc\.txt$/i.test(other.name) && (kindOf(other) === 'pan') === (group === 'PAN'),
        );
        const rpcFile = rpcFiles.find((other) => kindOf(other) === kindOf(file)) ?? rpcFiles.at(0);
        const bands = (IN_ONE_FILE[kindOf(file)] ?? [kindOf(file)]).map((kind) => {
          const [letter, before, since, width] = BANDS[kind];
          return calibratedBand(
            'IK02',
            letter,
            calibrated ? 1e4 / ((created < RECALIBRATED ? before : since) * width) : undefined,
            light,
          );
        });
        return {
          id: stemOf(file.name),
          group,
          tiles: singleTile(file),
          bands,
          zeroIsFill: true,
          rpc: rpcFile && readRpc(rpcFile, await text(rpcFile)),
        };
      }),
  );
  const present = rasters.flatMap((file) => IN_ONE_FILE[kindOf(file)] ?? kindOf(file));
  const lacking = parts.some(({ group }) => group === 'MS')
    ? IN_ONE_FILE.bgrn!.filter((kind) => !present.includes(kind))
    : [];
  return {
    id: `${order}_${component}`,
    aliases: [order, ...(value('Source Image ID')?.split(/\s/).slice(0, 1) ?? [])],
    types: ['Acquisition', 'IKONOSAcquisition', 'IKONOS'],
    sensor: 'IKONOS',
    acquiredAt: light.acquiredAt,
    properties: {
      vendor: 'DigitalGlobe',
      platformName: 'IKONOS',
      sensorPlatformName: 'IKONOS',
      sunElevation: light.sunElevation,
      sunAzimuth: number('Sun Angle Azimuth'),
      satAzimuth: number('Nominal Collection Azimuth'),
      satElevation: number('Nominal Collection Elevation'),
      cloudCover: number('Percent Cloud Cover'),
    },
    arrangement: 'bands',
    parts,
    missing: [
      ...lacking.map((kind) => `${order}_${kind}_${component}.tif`),
      ...(metadataFile ? [] : [`${order}_metadata.txt`]),
    ],
  };
}

/** A delivery is one component of an order: its band files, their `_rpc.txt`, and the order's `_metadata.txt`. */
export function ikonos(files: Found[]): Delivery[] {
  const metadata = groupBy(files, ({ folder, name }) =>
    /_metadata\.txt$/i.test(name) ? `${folder}/${name.toLowerCase()}` : undefined,
  );
  const components = groupBy(files, ({ folder, name }) => {
    const match = BAND_FILE.exec(name.toLowerCase());
    return match ? `${folder}/${match[1]}/${match[3]}` : undefined;
  });
  return [...components.values()]
    .filter((group) => group.some(({ name }) => RASTER_FILE.test(name)))
    .map((group) => {
      const [, order, , component] = BAND_FILE.exec(group[0].name)!;
      const all = [
        ...group,
        ...(metadata.get(`${group[0].folder}/${order.toLowerCase()}_metadata.txt`) ?? []),
      ];
      return { files: all, read: (text) => read(order.toLowerCase(), component, all, text) };
    });
}
