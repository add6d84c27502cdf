import { badInput } from '../base/errors.js';
import { excerpt } from '../base/json.js';
import { didYouMean } from '../base/suggest.js';
import { area } from '../geo/grid.js';
import type { Placement } from '../geo/placement.js';
import { DATA_TYPES, type DataType } from './dataType.js';

/** `gain * value + offset`. */
export type Linear = [gain: number, offset: number];

/** From a band's stored values to each quantity that its product's metadata gives. */
export interface Calibration {
  RADIANCE?: Linear;
  TOA?: Linear;
  /** Present where the product is the vendor's surface reflectance. */
  ACOMP?: Linear;
}

export interface Band {
  name: string;
  /** The centre, in nanometres. */
  wavelength?: number;
  calibration?: Calibration;
}

/** All that is known of an image without reading a pixel. Plain data. */
export interface Description extends Placement {
  bands: Band[];
  dataType: DataType;
  /** Whether any pixel can be masked. */
  masked: boolean;
  /** A value that no valid pixel has, where one is known. */
  nodata?: number;
  /** Red, green, blue and alpha for each value of the first band. */
  palette?: Uint8Array;
  /** Set on a colour-mapped image: its colour bar. */
  colormap?: string;
  /** The catalog record that it comes from. */
  record?: string;
  /** The size of the pixels in its sources' coarsest overviews, in its own pixels; and how many of those there are. */
  coarsest: { scale: number; pixels: number };
  metadata: { correction?: string; warnings?: string[]; missing?: string[] } & Record<string, unknown>;
}

export type BandRef = number | string;

export function numberedBands(count: number): Band[] {
  return Array.from({ length: count }, (_, index) => ({ name: `b${index}` }));
}

export function allBands({ bands }: Description): number[] {
  return [...bands.keys()];
}

export function findBand(bands: Band[], ref: BandRef): number | undefined {
  const index = [
    typeof ref === 'number' ? ref : bands.findIndex((band) => band.name === ref),
    Number(/^b?(\d+)$/.exec(String(ref))?.[1]),
    bands.findIndex((band) => band.name.toLowerCase() === String(ref).toLowerCase()),
  ];
  return index.find((candidate) => bands[candidate] !== undefined);
}

export function bandIndex({ bands, metadata }: Description, ref: BandRef): number {
  const index = findBand(bands, ref);
  if (index !== undefined) return index;
  const names = bands.map((band) => band.name);
  const missing = metadata.missing?.length ? ` The delivery lacks ${metadata.missing.join(', ')}.` : '';
  const known = `Its bands are ${names.slice(0, 20).join(', ')}, or 0 to ${bands.length - 1}.`;
  throw badInput(
    `The image has no band ${excerpt(ref)}.${didYouMean(String(ref), names)} ${known}${missing}`,
  );
}

export function byteCount({ grid, bands, dataType }: Description): number {
  return area(grid) * bands.length * DATA_TYPES[dataType].bytes;
}

/** For an image whose values are new: the place and origin of `input`, and nothing that described its values. */
export function derived(input: Description, bands: Band[], dataType: DataType): Description {
  const { grid, model, record, coarsest, metadata } = input;
  return { grid, model, record, coarsest, metadata, bands, dataType, masked: true };
}

export function withWarning(
  metadata: Description['metadata'],
  warning: string | undefined,
): Description['metadata'] {
  return warning === undefined
    ? metadata
    : { ...metadata, warnings: [...new Set([...(metadata.warnings ?? []), warning])] };
}

/** About how many source pixels are read to show `pixels` of an image's own in `shown` pixels. */
export function sourcePixels({ coarsest }: Description, pixels: number, shown = pixels): number {
  return Math.max(shown, Math.min(pixels / coarsest.scale ** 2, coarsest.pixels));
}
