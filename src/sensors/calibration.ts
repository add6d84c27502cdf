import type { Band, Linear } from '../raster/description.js';

type Constants = [wavelength: number, gain: number, offset: number, solarIrradiance: number];

/** DigitalGlobe's vicarious calibration, as GBDX applied it, by satellite and band. Irradiance is in W / (m2 um). */
const CONSTANTS: Record<string, Record<string, Constants | undefined> | undefined> = {
  GE01: {
    B: [484.52, 1.059, -6.59, 1993.18],
    G: [547.87, 1.001, -4.352, 1828.83],
    R: [675.2, 1.009, -3.222, 1491.49],
    N: [836.52, 1.011, -4.085, 1022.58],
    P: [631.79, 0.978, -1.948, 1610.73],
  },
  IK02: {
    B: [483.07, 1.073, -9.699, 1921.26],
    G: [550.62, 0.99, -7.937, 1803.28],
    R: [663.25, 0.94, -4.767, 1517.76],
    N: [794.37, 1.043, -8.869, 1145.8],
    P: [723, 0.907, -4.461, 1353.25],
  },
  QB02: {
    B: [478.4, 1.121, -5.427, 1949.59],
    G: [542.89, 1.084, -4.779, 1823.64],
    R: [650.45, 1.068, -3.492, 1553.78],
    N: [803.41, 1.024, -5.096, 1102.85],
    P: [674.58, 0.876, -2.157, 1370.92],
  },
  WV01: {
    P: [670.17, 1.016, -3.932, 1478.62],
  },
  WV02: {
    C: [428.58, 1.146, -10.474, 1773.81],
    B: [479.35, 1.003, -7.795, 2007.27],
    G: [548.07, 0.953, -4.047, 1829.62],
    Y: [607.78, 0.965, -3.467, 1701.85],
    R: [658.92, 0.969, -2.257, 1538.85],
    RE: [723.27, 1.003, -4.103, 1346.09],
    N: [825.06, 0.981, -3.081, 1053.21],
    N2: [914.55, 1.037, -2.818, 856.599],
    P: [651.05, 0.96, -2.957, 1571.36],
  },
  WV03: {
    S1: [1209.06, 1.16, -4.479, 479.019],
    S2: [1571.61, 1.184, -2.248, 263.797],
    S3: [1661.1, 1.173, -1.806, 225.283],
    S4: [1729.54, 1.187, -1.507, 197.552],
    S5: [2163.69, 1.286, -0.622, 90.4178],
    S6: [2202.16, 1.336, -0.605, 85.0642],
    S7: [2259.32, 1.34, -0.423, 76.9507],
    S8: [2329.22, 1.392, -0.302, 68.0988],
    C: [427.38, 0.863, -7.154, 1757.89],
    B: [481.92, 0.905, -4.189, 2004.61],
    G: [547.14, 0.907, -3.287, 1830.18],
    Y: [604.28, 0.938, -1.816, 1712.07],
    R: [660.11, 0.945, -1.35, 1535.33],
    RE: [722.73, 0.98, -2.617, 1348.08],
    N: [824.04, 0.982, -3.752, 1055.94],
    N2: [913.65, 0.954, -1.507, 858.77],
    P: [649.36, 0.923, -1.7, 1574.41],
  },
  WV04: {
    B: [481.92, 1, 0, 2004.61],
    G: [547.14, 1, 0, 1830.18],
    R: [660.11, 1, 0, 1535.33],
    N: [824.04, 1, 0, 1055.94],
    P: [649.36, 1, 0, 1574.41],
  },
};

/** DigitalGlobe's letters for its bands, in the order that its files hold them. */
export const BAND_NAMES = new Map([
  ...Object.entries({
    P: 'pan',
    C: 'coastal',
    B: 'blue',
    G: 'green',
    Y: 'yellow',
    R: 'red',
    RE: 'rededge',
    N: 'nir',
    N2: 'nir2',
  }),
  ...[1, 2, 3, 4, 5, 6, 7, 8].map((number): [string, string] => [`S${number}`, `swir${number}`]),
]);

export interface Illumination {
  acquiredAt?: string;
  /** Degrees. */
  sunElevation?: number;
}

/** In astronomical units, by the US Naval Observatory's approximation. */
function sunDistance(time: string): number {
  const days = (Date.parse(time) - Date.UTC(2000, 0, 1, 12)) / 86_400_000;
  const anomaly = ((357.529 + 0.98560028 * days) * Math.PI) / 180;
  return 1.00014 - 0.01671 * Math.cos(anomaly) - 0.00014 * Math.cos(2 * anomaly);
}

/** `radiancePerCount` is the product's own factor, before the vicarious gain. Without it the band has no calibration. */
export function calibratedBand(
  satellite: string,
  letter: string,
  radiancePerCount: number | undefined,
  { acquiredAt, sunElevation = 0 }: Illumination,
): Band {
  const name = BAND_NAMES.get(letter) ?? letter.toLowerCase();
  const constants = CONSTANTS[satellite]?.[letter];
  if (!constants) return { name };
  const [wavelength, gain, offset, irradiance] = constants;
  if (!radiancePerCount || !Number.isFinite(radiancePerCount)) return { name, wavelength };
  const RADIANCE: Linear = [gain * radiancePerCount, offset];
  if (!acquiredAt || sunElevation <= 0) return { name, wavelength, calibration: { RADIANCE } };
  const reflectance =
    (Math.PI * sunDistance(acquiredAt) ** 2) / (irradiance * Math.sin((sunElevation * Math.PI) / 180));
  return {
    name,
    wavelength,
    calibration: { RADIANCE, TOA: [RADIANCE[0] * reflectance, offset * reflectance] },
  };
}
