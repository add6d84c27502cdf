import { badSource, SwathError } from '../base/errors.js';
import { fileName } from '../blob/blob.js';
import { readText } from '../blob/readText.js';
import { combineFootprints } from '../geo/hull.js';
import { footprintOf } from '../geo/outline.js';
import { crsOf, isPlaced } from '../geo/placement.js';
import type { Builder } from '../raster/graph/builder.js';
import type { Description } from '../raster/description.js';
import { metresPerPixel } from '../raster/area.js';
import type { Delivery, Part, Product } from '../sensors/product.js';
import { storedPart } from './storedPart.js';
import type { Holding } from './record.js';

async function describePart(graphs: Builder, product: Product, part: Part): Promise<Description> {
  const { description } = await storedPart(graphs, product, part);
  if (isPlaced(description)) return description;
  const cause = description.metadata.warnings?.at(0) ?? 'It has no CRS, RPCs or control points.';
  throw badSource(
    `${fileName(part.tiles[0].location)} has no place on a map. ${cause} "fileImage" still gives its pixels.`,
  );
}

/** Reads a delivery's metadata and its files' headers. A part that cannot be read is noted as missing, unless all are so. */
export async function readDelivery(graphs: Builder, delivery: Delivery, archived: boolean): Promise<Holding> {
  const product = await delivery.read(async ({ location }) => readText(await graphs.sources.open(location)));
  const outcomes = await Promise.allSettled(product.parts.map((part) => describePart(graphs, product, part)));
  const descriptions = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? [outcome.value] : []));
  const failures = outcomes.flatMap((outcome) =>
    outcome.status === 'rejected' ? [outcome.reason as unknown] : [],
  );
  const fatal = failures.find(
    (error) => descriptions.length === 0 || !(error instanceof SwathError) || error.code === 'UNAVAILABLE',
  );
  if (fatal) throw fatal as Error;
  product.parts = product.parts.filter((_, index) => outcomes[index].status === 'fulfilled');
  product.missing.push(
    ...failures.map((error) => `a file that can be read (${(error as SwathError).message})`),
  );

  const [first] = descriptions;
  if (product.namedAfterFile) {
    const { grid, bands } = first;
    if (bands.length > 1) product.types = product.types.filter((type) => type !== 'DEM');
    const resolution = Number(metresPerPixel(first).toPrecision(6)) || undefined;
    Object.assign(product.properties, {
      numBands: bands.length,
      imageWidth: grid.width,
      imageHeight: grid.height,
      groundSampleDistanceMeters: resolution,
    });
  }
  product.properties.epsgCode = /^EPSG:(\d+)/.exec(crsOf(first).name)?.[1];
  const footprint = combineFootprints(
    (product.arrangement === 'bands' ? [first] : descriptions).map(footprintOf),
  );
  return {
    product,
    footprint,
    archived,
    files: delivery.files.map(({ location, size, version }) => ({ location, size, version })),
  };
}
