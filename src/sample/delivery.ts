import { seededRandom } from '../base/random.js';
import { parseCrs } from '../geo/crs.js';
import type { Grid } from '../geo/grid.js';
import type { Linear } from '../raster/description.js';
import { blockTiff } from '../raster/export/blockTiff.js';
import { calibratedBand } from '../sensors/calibration.js';
import type { Canvas } from './canvas.js';
import { reflectances } from './materials.js';
import { PIXEL_METRES, SIZE } from './town.js';

export interface Acquisition {
  id: string;
  acquiredAt: string;
  sunElevation: number;
  isSummer: boolean;
}

/** Open water off Adelaide, where there is no town. */
export const GRID: Grid = {
  ...SIZE,
  crs: parseCrs('EPSG:32754'),
  transform: [244_000, PIXEL_METRES, 0, 6_134_000, 0, -PIXEL_METRES],
};

const NOISE = Float32Array.from({ length: 9973 }, seededRandom(3));
const RADIANCE_PER_COUNT = 0.2;
/** What the air adds to each of the eight bands' reflectance. */
const HAZE = [0.085, 0.058, 0.036, 0.026, 0.02, 0.015, 0.01, 0.007];
/** Each band of a product, as its shares of the eight. */
const PRODUCTS = {
  MUL: {
    scale: 4,
    bands: ['C', 'B', 'G', 'Y', 'R', 'RE', 'N', 'N2'].map((letter, band) => ({
      letter,
      shares: HAZE.map((_, i) => Number(i === band)),
    })),
  },
  PAN: { scale: 1, bands: [{ letter: 'P', shares: [0, 0.2, 0.25, 0.17, 0.2, 0.15, 0.03, 0] }] },
};

/** The mean reflectance over each square of `scale` pixels. */
function observe(
  { width, height, material, light }: Canvas,
  byMaterial: Float32Array,
  scale: number,
): Float32Array {
  const seen = new Float32Array(light.length / scale ** 2);
  const weights = byMaterial.map((value) => value / scale ** 2);
  for (let row = 0, i = 0; row < height; row++) {
    for (let cell = (Math.floor(row / scale) * width) / scale, end = i + width; i < end; cell++) {
      let sum = seen[cell];
      for (const stop = i + scale; i < stop; i++) sum += light[i] * weights[material[i]];
      seen[cell] = sum;
    }
  }
  return seen;
}

/** As a sensor records it: through haze, slightly blurred by its optics, and with a count or two of noise. */
function toCounts(surface: Float32Array, width: number, haze: number, [gain, offset]: Linear): Uint16Array {
  const counts = new Uint16Array(surface.length);
  const last = surface.length - 1;
  for (let i = 0; i <= last; i++) {
    const beside = surface[Math.max(i - 1, 0)] + surface[Math.min(i + 1, last)];
    const around = beside + surface[i >= width ? i - width : i] + surface[i + width <= last ? i + width : i];
    counts[i] = (0.68 * surface[i] + 0.08 * around + haze - offset) / gain + 2 * NOISE[i % NOISE.length];
  }
  return counts;
}

function imd({ id, acquiredAt, sunElevation }: Acquisition, letters: string[], gsd: number): string {
  const group = (name: string, ...lines: string[]): string[] => [
    `BEGIN_GROUP = ${name}`,
    ...lines.map((line) => `\t${line};`),
    `END_GROUP = ${name}`,
  ];
  return [
    'imageDescriptor = "Synthetic";',
    `bandId = "${letters.length > 1 ? 'Multi' : 'P'}";`,
    'radiometricEnhancement = "Off";',
    ...letters.flatMap((letter) =>
      group(`BAND_${letter}`, `absCalFactor = ${RADIANCE_PER_COUNT / 20}`, 'effectiveBandwidth = 0.05'),
    ),
    ...group(
      'IMAGE_1',
      'satId = "WV02"',
      `CatId = "${id}"`,
      `firstLineTime = ${acquiredAt}`,
      `meanCollectedGSD = ${gsd}`,
      'meanSunAz = 45',
      `meanSunEl = ${sunElevation}`,
      'meanOffNadirViewAngle = 0',
      'cloudCover = 0',
    ),
    'END;\n',
  ].join('\n');
}

/** The town as a WorldView-2 delivery of pan and multispectral counts, by file name. */
export function deliveryFiles(
  canvas: Canvas,
  acquisition: Acquisition,
): [string, Promise<Buffer> | string][] {
  const spectra = reflectances(acquisition.isSummer);
  return Object.entries(PRODUCTS).flatMap(([product, { scale, bands }]) => {
    const [west, , , north] = GRID.transform;
    const [width, height, gsd] = [SIZE.width / scale, SIZE.height / scale, PIXEL_METRES * scale];
    const grid: Grid = { ...GRID, width, height, transform: [west, gsd, 0, north, 0, -gsd] };
    const described = bands.map(({ letter }) =>
      calibratedBand('WV02', letter, RADIANCE_PER_COUNT, acquisition),
    );
    const counts = bands.map(({ shares }, band) => {
      const mix = (spectrum: number[]): number =>
        spectrum.reduce((sum, value, i) => sum + value * shares[i], 0);

      const surface = observe(canvas, Float32Array.from(spectra, mix), scale);
      return toCounts(surface, width, mix(HAZE), described[band].calibration!.TOA!);
    });
    const tiff = blockTiff(
      { grid, bands: described, dataType: 'UINT16' },
      { width, height, bands: counts, masks: counts.map(() => null) },
    );
    const stem = `${acquisition.id}/${acquisition.id}_${product}_P001`;
    return [
      [`${stem}.TIF`, tiff],
      [
        `${stem}.IMD`,
        imd(
          acquisition,
          bands.map(({ letter }) => letter),
          gsd,
        ),
      ],
    ];
  });
}
