import { z } from 'zod';
import { notFound } from '../../base/errors.js';
import { excerpt } from '../../base/json.js';
import { fileName } from '../../blob/blob.js';
import type { Builder } from '../../raster/graph/builder.js';
import type { Image } from '../../raster/graph/image.js';
import { macro, NO_INPUTS, type Parsed } from '../../raster/graph/operator.js';
import { ignored } from '../../raster/graph/parameters.js';
import { bandMerge } from '../../raster/operators/bandMerge.js';
import { gsd } from '../../raster/operators/reproject.js';
import { stemOf } from '../../sensors/product.js';
import { checkOrdered } from '../record.js';
import { POLARIZATIONS } from '../recordImage.js';
import { storedPart } from '../storedPart.js';
import { productImage, recordNamed, withCatalog } from './products.js';

// RDA's readers give stored values, which later nodes calibrate.
const STORED = { correction: 'DN' } as const;
const productSpec = z.enum(['MULTISPECTRAL', 'PANCHROMATIC']).optional();

export const idahoRead = macro({
  name: 'IdahoRead',
  description: "One part of a record (an IDAHO image) as it is stored. A record's id gives its first part.",
  parameters: { imageId: z.string(), bucketName: ignored, objectStore: ignored, targetGSD: ignored },
  inputs: NO_INPUTS,
  async expand({ imageId }, _inputs, graphs) {
    const record = await recordNamed(graphs, imageId);
    checkOrdered(record);
    const { parts } = record.product;
    return storedPart(
      graphs,
      record.product,
      parts.find(({ id }) => id === imageId) ?? parts.find(({ group }) => group === 'MS') ?? parts[0],
    );
  },
});

const digitalGlobeParameters = {
  bands: z.enum(['MS', 'PAN', 'SWIR', 'PANSHARP']).optional(),
  correctionType: z.enum(['DN', 'TOAREFLECTANCE', 'ACOMP']).default('DN'),
  CRS: z.string().optional(),
  GSD: gsd,
  // Whatever has TOA reflectance has ACOMP too.
  fallbackToTOA: ignored,
};

function digitalGlobeImageOf(
  graphs: Builder,
  id: string,
  { bands, correctionType, CRS, GSD }: Parsed<typeof digitalGlobeParameters>,
): Promise<Image> {
  const correction = correctionType === 'TOAREFLECTANCE' ? 'TOA' : correctionType;
  return productImage(graphs, id, {
    correction,
    crs: CRS,
    gsd: GSD,
    ...(bands === 'PANSHARP' ? { pansharpen: true } : { bandType: bands }),
  });
}

export const digitalGlobeStrip = macro({
  name: 'DigitalGlobeStrip',
  description:
    'All the parts of one acquisition, corrected, orthorectified and mosaicked. `CRS` may be "UTM".',
  parameters: { catId: z.string(), ...digitalGlobeParameters },
  inputs: NO_INPUTS,
  expand: (given, _inputs, graphs) => digitalGlobeImageOf(graphs, given.catId, given),
});

export const digitalGlobeImage = macro({
  name: 'DigitalGlobeImage',
  description: 'One part of an acquisition, corrected and orthorectified.',
  parameters: { imageId: z.string(), bucketName: ignored, ...digitalGlobeParameters },
  inputs: NO_INPUTS,
  expand: (given, _inputs, graphs) => digitalGlobeImageOf(graphs, given.imageId, given),
});

export const landsatRead = macro({
  name: 'LandsatRead',
  description: "A Landsat scene's stored values, by its product id or its scene id.",
  parameters: { landsatId: z.string(), productSpec },
  inputs: NO_INPUTS,
  expand: (given, _inputs, graphs) =>
    productImage(graphs, given.landsatId, {
      ...STORED,
      bandType: given.productSpec === 'PANCHROMATIC' ? 'PAN' : 'MS',
    }),
});

export const sentinel2Read = macro({
  name: 'Sentinel2Read',
  description: "A Sentinel-2 product's stored values, for the bands of 10m, 20m or 60m.",
  parameters: { SentinelId: z.string(), sentinelProductSpec: z.string().optional() },
  inputs: NO_INPUTS,
  expand: (given, _inputs, graphs) =>
    productImage(graphs, given.SentinelId, { ...STORED, spec: given.sentinelProductSpec }),
});

export const sentinel1Read = macro({
  name: 'Sentinel1Read',
  description: "A Sentinel-1 product's amplitudes, geocoded from its control points.",
  parameters: { SentinelId: z.string(), sentinel1Polarization: z.enum(POLARIZATIONS).optional() },
  inputs: NO_INPUTS,
  expand: (given, _inputs, graphs) =>
    productImage(graphs, given.SentinelId, { polarization: given.sentinel1Polarization }),
});

/** The names by which a path may find a record: itself, its last part, and the files that are at it or in it. */
async function namesAt(graphs: Builder, path: string): Promise<string[]> {
  const direct = [path, stemOf(fileName(path))];
  if ((await Promise.all(direct.map((name) => withCatalog(graphs).findRecord(name)))).some(Boolean))
    return direct;
  const { files } = await graphs.sources.list(await graphs.sources.locate(path, graphs.caller));
  return files
    .map(({ location }) => stemOf(fileName(location)))
    .filter((name) => /^po_/i.test(name))
    .slice(0, 100);
}

export const ikonosRead = macro({
  name: 'IkonosRead',
  description:
    "An IKONOS product's stored values. `path` is its record's id, its folder or one of its band files.",
  parameters: { path: z.string(), productSpec },
  inputs: NO_INPUTS,
  async expand({ path, productSpec: spec }, _inputs, graphs) {
    const record = (
      await Promise.all((await namesAt(graphs, path)).map((name) => withCatalog(graphs).findRecord(name)))
    ).find(Boolean);
    const parts =
      record?.product.parts.filter(({ group }) => group === (spec === 'PANCHROMATIC' ? 'PAN' : 'MS')) ?? [];
    if (!record || parts.length === 0)
      throw notFound(
        `The catalog has no ${(spec ?? 'multispectral').toLowerCase()} IKONOS image at ${excerpt(path)}.`,
      );
    checkOrdered(record);
    return graphs.apply(
      bandMerge,
      {},
      ...(await Promise.all(parts.map((part) => storedPart(graphs, record.product, part)))),
    );
  },
});
