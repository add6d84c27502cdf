import { join } from 'node:path';
import { put, rows, writeTiff } from '../raster/images.js';

export const CATALOG_ID = '10300100AAAA0000';

/**
 * Synthetic RPCs for 64 x 64 pixels of 1 / `scale`, from 10 E, 50 N, 0.0001 degree each. Ground that is 1,000 m
 * above their height offset of 1,000 m moves 16 of those pixels along the row.
 */
function rpcNumbers(scale: number, east: number) {
  const terms = (values: Record<number, number>) =>
    Array.from({ length: 20 }, (_, index) => values[index] ?? 0);
  const [half, one] = [32 * scale, terms({ 0: 1 })];
  return {
    offsets: [half - 0.5, half - 0.5, 49.9968, 10.0032 + east, 1000],
    scales: [half, half, 0.0032, 0.0032, 1000],
    lists: [terms({ 2: -1 }), one, terms({ 1: 1, 3: 0.5 }), one],
  };
}

function rpb(scale: number, east: number) {
  const { offsets, scales, lists } = rpcNumbers(scale, east);
  const scalars = ['line', 'samp', 'lat', 'long', 'height'].map(
    (axis, index) => `\t${axis}Offset = ${offsets[index]};\n\t${axis}Scale = ${scales[index]};\n`,
  );
  const coefficients = ['lineNum', 'lineDen', 'sampNum', 'sampDen'].map(
    (name, index) => `\t${name}Coef = (\n${lists[index].join(',\n')});\n`,
  );
  return `BEGIN_GROUP = IMAGE\n${[...scalars, ...coefficients].join('')}END_GROUP = IMAGE\nEND;`;
}

export function imd({ satellite = 'WV02', letters = ['B', 'G', 'R', 'N'], enhancement = 'Off' } = {}) {
  const bands = letters.map(
    (letter) =>
      `BEGIN_GROUP = BAND_${letter}\n\tabsCalFactor = 1.0e-02;\n\teffectiveBandwidth = 5.0e-02;\nEND_GROUP = BAND_${letter}\n`,
  );
  const image = `\tsatId = "${satellite}";\n\tCatId = "${CATALOG_ID}";\n\tfirstLineTime = 2020-01-05T08:00:00.000000Z;\n\tmeanSunEl = 30.0;\n\tcloudCover = 0.125;\n`;
  return `imageDescriptor = "Synthetic";\nradiometricEnhancement = "${enhancement}";\n${bands.join('')}BEGIN_GROUP = IMAGE_1\n${image}END_GROUP = IMAGE_1\nEND;`;
}

interface WorldViewOptions {
  group?: 'MS' | 'PAN';
  satellite?: string;
  /** Placed by RPCs alone. */
  raw?: boolean;
  /** Each lies 64 pixels east of the one before. */
  part?: number;
}

/** A synthetic delivery in two TIL tiles. Every band holds 100 plus the column of the multispectral grid. */
export async function writeWorldView(
  folder: string,
  { group = 'MS', satellite = 'WV02', raw = false, part = 1 }: WorldViewOptions = {},
) {
  const [stem, scale, east] = [`scene-${group}-P00${part}`, group === 'PAN' ? 4 : 1, 0.0064 * (part - 1)];
  const letters =
    group === 'PAN'
      ? ['P']
      : (['WV02', 'WV03'].includes(satellite) ? 'C B G Y R RE N N2' : 'B G R N').split(' ');
  const step = 0.0001 / scale;
  let til = '';
  for (const tile of [1, 2]) {
    const [name, x] = [`scene-${group}_R1C${tile}-P00${part}.TIF`, 32 * scale * (tile - 1)];
    const band = rows(64 * scale, 32 * scale, (column) => 100 + Math.floor((x + column) / scale));
    await writeTiff(
      join(folder, name),
      Array(letters.length).fill(band),
      raw
        ? { crs: null, transform: [0, 1, 0, 0, 0, 1] }
        : { transform: [10 + east + x * step, step, 0, 50, 0, -step] },
    );
    til += `BEGIN_GROUP = TILE_${tile}\n\tfilename = "${name}";\n\tULColOffset = ${x};\n\tULRowOffset = 0;\nEND_GROUP = TILE_${tile}\n`;
  }
  put(join(folder, `${stem}.IMD`), imd({ satellite, letters }));
  put(join(folder, `${stem}.TIL`), til);
  put(join(folder, `${stem}.RPB`), rpb(scale, east));
}

/** A synthetic order in IKONOS's published form, with 500 in every pixel. */
export async function writeIkonos(folder: string) {
  for (const band of ['red', 'grn', 'blu', 'nir', 'pan']) {
    const scale = band === 'pan' ? 4 : 1;
    await writeTiff(join(folder, `po_1234_${band}_0000000.tif`), [rows(64 * scale, 64 * scale, () => 500)], {
      crs: null,
      transform: [0, 1, 0, 0, 0, 1],
    });
    const { offsets, scales, lists } = rpcNumbers(scale, 0);
    const lines = [
      ...['LINE', 'SAMP', 'LAT', 'LONG', 'HEIGHT'].flatMap((axis, index) => [
        `${axis}_OFF: +${offsets[index]} units`,
        `${axis}_SCALE: +${scales[index]} units`,
      ]),
      ...['LINE_NUM', 'LINE_DEN', 'SAMP_NUM', 'SAMP_DEN'].flatMap((name, list) =>
        lists[list].map((value, index) => `${name}_COEFF_${index + 1}: ${value}`),
      ),
    ];
    put(join(folder, `po_1234_${band}_0000000_rpc.txt`), lines.join('\r\n'));
  }
  const metadata = [
    'Product Order Metadata',
    'Creation Date: 01/06/05',
    'DRA Applied: No',
    'Bits per Pixel per Band: 11 bits per pixel',
    'Sun Angle Elevation: 30.00000 degrees',
    'Acquisition Date/Time: 2005-01-02 10:30 GMT',
    'Percent Cloud Cover: 4',
  ];
  put(join(folder, 'po_1234_metadata.txt'), metadata.join('\r\n'));
}
