import { badInput } from '../base/errors.js';
import type { Builder } from '../raster/graph/builder.js';
import type { Image } from '../raster/graph/image.js';
import { darkObjectSubtraction } from '../raster/operators/acomp.js';
import { bandMerge } from '../raster/operators/bandMerge.js';
import {
  cannotCalibrate,
  quantitiesOf,
  radiance,
  surfaceReflectance,
  toaReflectance,
  type Quantity,
} from '../raster/operators/calibrate.js';
import { geospatialMosaic } from '../raster/operators/mosaic.js';
import { pansharpen } from '../raster/operators/pansharpen.js';
import type { Part, Product } from '../sensors/product.js';
import type { Catalog } from './catalog.js';
import { orthorectified, type OrthoOptions } from './orthorectify.js';
import { storedPart } from './storedPart.js';

export const BAND_TYPES = ['MS', 'PAN', 'SWIR'] as const;
export const CORRECTIONS = ['DN', 'RADIANCE', 'TOA', 'ACOMP'] as const;
export const POLARIZATIONS = ['VH', 'HV', 'VV', 'HH'] as const;

export type Correction = (typeof CORRECTIONS)[number];

export interface ImageOptions extends Pick<OrthoOptions, 'crs' | 'gsd' | 'resampling'> {
  bandType?: string;
  spec?: string;
  polarization?: string;
  pansharpen?: boolean;
  correction?: Correction;
  /** The id of the one part that is wanted. */
  part?: string;
}

/** The first of these that a product has is what it gives when nothing is asked for. */
const DEFAULT_GROUPS = ['MS', '10m', 'VH', 'VV', 'HH', 'HV', 'SWIR', 'PAN', '20m', '60m'];
const CALIBRATORS = { RADIANCE: radiance, TOA: toaReflectance, ACOMP: surfaceReflectance };

export function groupsOf({ parts }: Product): string[] {
  return DEFAULT_GROUPS.filter((group) => parts.some((part) => part.group === group));
}

function partsOf(product: Product, group: string, argument: string): Part[] {
  const parts = product.parts.filter((part) => part.group.toLowerCase() === group.toLowerCase());
  if (parts.length > 0) return parts;
  const missing = product.missing.length > 0 ? ` The delivery lacks ${product.missing.join(', ')}.` : '';
  throw badInput(
    `${product.id} has no ${argument} ${group}. It has ${groupsOf(product).join(', ')}.${missing}`,
  );
}

function chosenGroup(product: Product, { bandType, spec, polarization, part }: ImageOptions): Part[] {
  const [usual] = groupsOf(product);
  // Sentinel-2's bands are all multispectral, and its groups go by `spec`.
  const asked = Object.entries({
    spec,
    polarization,
    'band type': bandType === 'MS' && usual.endsWith('m') ? undefined : bandType,
  });
  const groups = asked.flatMap(([argument, group]) =>
    group === undefined ? [] : [partsOf(product, group, argument)],
  );
  const own = product.parts.find(({ id }) => id === part);
  if (own && groups.some((parts) => !parts.includes(own)))
    throw badInput(`${part} is a ${own.group} part. Ask for other bands by its record's id, ${product.id}.`);
  return groups.at(0) ?? partsOf(product, own?.group ?? usual, 'band type');
}

/** What some parts can all be calibrated to. */
function quantitiesIn(parts: Part[]): Quantity[] {
  return quantitiesOf({ bands: parts.flatMap(({ bands }) => bands ?? [{ name: '' }]) });
}

export function acompAvailable(product: Product): boolean {
  return quantitiesIn(chosenGroup(product, {})).some((quantity) => quantity !== 'RADIANCE');
}

/** The image of a product, or of one of its parts: calibrated, on a map grid, joined, and perhaps pansharpened. */
export async function recordImage(
  catalog: Catalog,
  graphs: Builder,
  product: Product,
  options: ImageOptions,
): Promise<Image> {
  const { crs, gsd, resampling } = options;

  async function calibrated(parts: Part[], correction: Correction, target: OrthoOptions): Promise<Image> {
    const stored = await Promise.all(parts.map((part) => storedPart(graphs, product, part)));
    const scenes =
      product.arrangement === 'bands' && stored.length > 1
        ? [await graphs.apply(bandMerge, {}, ...stored)]
        : stored;
    const placed: Image[] = [];
    for (const scene of scenes) {
      const values = correction === 'DN' ? scene : await graphs.apply(CALIBRATORS[correction], {}, scene);
      const lattice = placed.at(0)?.description.grid;
      const moves = scene.description.model ?? target.crs ?? target.gsd;
      placed.push(
        moves === undefined
          ? values
          : await orthorectified(
              catalog,
              graphs,
              values,
              lattice ? { lattice, resampling } : { ...target, resampling },
            ),
      );
    }
    return placed.length === 1 ? placed[0] : graphs.apply(geospatialMosaic, {}, ...placed);
  }

  /** Haze is estimated on all of `group`, on its own grid, however little of it is wanted. */
  async function corrected(
    parts: Part[],
    group: Part[],
    correction: Correction,
    target: OrthoOptions,
  ): Promise<Image> {
    const quantities = quantitiesIn(parts);
    if (correction !== 'ACOMP' || quantities.includes('ACOMP')) return calibrated(parts, correction, target);
    if (!quantities.includes('TOA'))
      throw cannotCalibrate((await storedPart(graphs, product, parts[0])).description, 'ACOMP');
    const whole = await calibrated(product.arrangement === 'bands' ? parts : group, 'TOA', {});
    return graphs.apply(darkObjectSubtraction, {}, await calibrated(parts, 'TOA', target), whole);
  }

  const group = chosenGroup(product, options);
  const parts = options.part === undefined ? group : group.filter(({ id }) => id === options.part);
  const correction =
    options.correction ??
    (['ACOMP', 'TOA'] as const).find((quantity) => quantitiesIn(parts).includes(quantity)) ??
    'DN';
  if (!options.pansharpen) return corrected(parts, group, correction, { crs, gsd });

  if (options.part !== undefined)
    throw badInput(
      `A part is pan or multispectral alone. To pansharpen, give its record's id, ${product.id}.`,
    );
  const pan = partsOf(product, 'PAN', 'band type');
  const colour = group[0].group === 'PAN' ? partsOf(product, 'MS', 'band type') : group;
  // A raw product goes straight to the projection; one on a map grid is sharpened there, where its pixels nest.
  const raw = (await storedPart(graphs, product, pan[0])).description.model !== undefined;
  const inputs = await Promise.all(
    [colour, pan].map((some) => corrected(some, some, correction, raw ? { crs } : {})),
  );
  return orthorectified(catalog, graphs, await graphs.apply(pansharpen, {}, ...inputs), {
    crs,
    gsd,
    resampling,
  });
}
