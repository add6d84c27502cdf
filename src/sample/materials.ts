import { COVERED_POOL, POOL } from '../learn/features/poolBasic.js';

/** Invented surface reflectances, in per cent, in WorldView-2's eight bands from coastal to nir2. */
const SPECTRA = {
  lawn: [4, 6, 13, 11, 9, 25, 44, 45],
  dryLawn: [6, 8, 15.5, 15, 14, 23, 34, 36],
  tree: [2.5, 3.8, 9.3, 7, 4.6, 19, 40, 41],
  crop: [3.5, 5.5, 13.5, 10.5, 8, 27, 52, 53],
  straw: [8, 11, 19.5, 21, 22, 28, 34, 37],
  soil: [7, 8.5, 14.6, 15.5, 16, 19, 22, 24],
  sand: [15, 19, 25, 28, 30, 32, 35, 36],
  lake: [8, 12, 12, 6.5, 3.5, 0.8, 0.5, 0.3],
  asphalt: [8.5, 9, 12.6, 11.5, 10.2, 10, 10.5, 11],
  concrete: [20, 22, 24, 25, 25.5, 26, 27, 27],
  tileRoof: [7, 8.5, 14.6, 19, 23, 26, 29, 31],
  slateRoof: [11, 12, 15.2, 14, 13, 13, 13, 13],
  whiteRoof: [27, 30, 31, 31, 31, 31, 30, 29],
  blueRoof: [13, 17, 14.5, 10, 9, 9, 18, 22],
  pool: POOL.map((value) => value / 85),
  coveredPool: COVERED_POOL.map((value) => value / 100),
};

export type Material = keyof typeof SPECTRA;

export const MATERIALS = Object.keys(SPECTRA) as Material[];

/** By summer the crops have ripened, and the bare fields have grown. */
const IN_SUMMER: Partial<Record<Material, Material>> = { crop: 'straw', soil: 'crop' };

/** From 0 to 1, by band, for each of MATERIALS. */
export function reflectances(isSummer: boolean): number[][] {
  return MATERIALS.map((name) =>
    SPECTRA[(isSummer && IN_SUMMER[name]) || name].map((percent) => percent / 100),
  );
}
