import { parseJson } from '../base/json.js';
import { fileName } from '../blob/blob.js';
import { parseXml, textOf, treeOf } from './metadata.js';
import {
  groupBy,
  isoTime,
  singleTile,
  type Delivery,
  type Found,
  type Part,
  type Product,
} from './product.js';

/** `iw-vh.tiff` on AWS, and `s1a-iw-grd-vh-....tiff` in a SAFE folder. */
const MEASUREMENT = /^(?:s1[a-d]-)?(?:iw|ew|s\d|sm)-(?:grd-)?(vh|hv|vv|hh)(?:-.*)?\.tiff?$/i;
const INNER_FOLDER = /[\\/](measurement|preview)$/i;
/** By the code in a product's name: single or dual, sent horizontally or vertically. */
const POLARIZATIONS: Record<string, string[] | undefined> = {
  SH: ['HH'],
  SV: ['VV'],
  DH: ['HH', 'HV'],
  DV: ['VH', 'VV'],
};

async function read(root: string, files: Found[], text: (file: Found) => Promise<string>): Promise<Product> {
  const [info, manifest] = [/^productInfo\.json$/i, /^manifest\.safe$/i].map((pattern) =>
    files.find(({ name }) => pattern.test(name)),
  );
  const facts = info
    ? treeOf(parseJson(await text(info), info.name))
    : manifest && parseXml(await text(manifest), manifest.name);
  const id = (info && textOf(facts, 'id')) ?? fileName(root).replace(/\.SAFE$/i, '');
  const [, mode, code, ...time] =
    /^S1\w_(\w\w)_GRD\w_1S(\w\w)_(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/i.exec(id.toUpperCase()) ?? [];

  const parts = files.flatMap((file): Part[] => {
    const group = MEASUREMENT.exec(file.name)?.[1].toUpperCase();
    return group
      ? [
          {
            id: `${id}_${group}`,
            group,
            tiles: singleTile(file),
            bands: [{ name: group.toLowerCase() }],
            zeroIsFill: true,
          },
        ]
      : [];
  });
  const groups = parts.map(({ group }) => group);
  return {
    id,
    aliases: [],
    types: ['Acquisition', 'ESAProduct', 'SENTINEL1'],
    sensor: 'SENTINEL1',
    acquiredAt: isoTime(
      textOf(facts, 'startTime') ?? `${time.slice(0, 3).join('-')}T${time.slice(3).join(':')}`,
    ),
    properties: {
      vendor: 'ESA',
      platformName: 'SENTINEL1',
      sensorPlatformName: 'SENTINEL1',
      productLevel: 'GRD',
      mode,
      polarizations: groups.join(' '),
    },
    arrangement: 'bands',
    parts,
    browse: files.find(({ name }) => /^quick-look\.png$/i.test(name))?.location,
    missing: (POLARIZATIONS[code] ?? [])
      .filter((group) => !groups.includes(group))
      .map((group) => `the ${group} measurement`),
  };
}

/** Ground-range (GRD) products, in a SAFE folder or in AWS's layout. Their control points are in the measurement files. */
export function sentinel1(files: Found[]): Delivery[] {
  const own = files.filter(
    ({ name }) =>
      MEASUREMENT.test(name) || /^(productInfo\.json|manifest\.safe|quick-look\.png)$/i.test(name),
  );
  return [...groupBy(own, ({ folder }) => folder.replace(INNER_FOLDER, ''))]
    .filter(([, group]) => group.some(({ name }) => MEASUREMENT.test(name)))
    .map(([root, group]) => ({ files: group, read: (text) => read(root, group, text) }));
}
