import { badSource, SwathError } from '../../base/errors.js';
import { fileName, isRemote, type Blob } from '../../blob/blob.js';
import { readText } from '../../blob/readText.js';
import { parseCrs } from '../../geo/crs.js';
import { IDENTITY, type Affine } from '../../geo/grid.js';
import { fromCentre, isUsable } from '../tiff/georeference.js';
import { levelsOf, parseNodata } from '../tiff/readTiff.js';
import type { Dataset, Layout } from './dataset.js';

export interface SidecarAccess {
  find(location: string): Promise<Blob | null>;
  parse(blob: Blob): Promise<Dataset>;
}

async function worldFileTransform(blob: Blob): Promise<Affine> {
  const [a, d, b, e, x, y] = (await readText(blob)).replaceAll(',', '.').trim().split(/\s+/).map(Number);
  const transform: Affine = [x, a, b, y, d, e];
  if (!isUsable(transform))
    throw badSource(
      `${fileName(blob.location)} is not a world file, which has six numbers, one on each line.`,
    );
  return fromCentre(transform);
}

/** What GDAL saved beside a file outranks what is in it. */
function withSavedMetadata(dataset: Dataset, xml: string): Dataset {
  const text = (name: string): string | undefined =>
    new RegExp(`<${name}(?: [^<>]*)?>([^<]+)<`).exec(xml)?.[1].replaceAll('&quot;', '"');
  const transform = text('GeoTransform')?.split(',').map(Number) as Affine | undefined;
  const srs = text('SRS');
  return {
    ...dataset,
    grid: {
      ...dataset.grid,
      ...(transform && isUsable(transform) && { transform }),
      ...(srs && !srs.startsWith('LOCAL') && { crs: parseCrs(srs) }),
    },
    nodata: parseNodata(text('NoDataValue'), dataset.levels[0].image.dataType) ?? dataset.nodata,
  };
}

/** Adds what the files beside a TIFF say: `.ovr`, `.msk`, a world file, `.prj` and `.aux.xml`. Gives those files too. */
export async function withSidecars(
  inner: Dataset,
  file: Blob,
  access: SidecarAccess,
): Promise<{ dataset: Dataset; sidecars: Blob[] }> {
  const sidecars: Blob[] = [];
  const remote = isRemote(file.address);
  const [{ image: full, mask }] = inner.levels;

  async function find(wanted: boolean, stem: string, ...endings: string[]): Promise<Blob | undefined> {
    if (!wanted || (remote && file.location.includes('?'))) return undefined;
    const spellings = remote
      ? endings.slice(0, 1)
      : endings.flatMap((ending) => [ending, ending.toUpperCase()]);
    // Many servers answer 403 for a file that they do not have, and one allowed file does not allow its neighbours.
    const absent = (error: unknown): null => {
      if (
        remote &&
        error instanceof SwathError &&
        (error.code === 'FORBIDDEN' || /answered 4|denied/i.test(error.message))
      )
        return null;
      throw error;
    };
    const blob =
      (await Promise.all(spellings.map((ending) => access.find(stem + ending).catch(absent)))).find(
        Boolean,
      ) ?? undefined;
    if (blob) sidecars.push(blob);
    return blob;
  }
  const images = async (blob: Blob | undefined): Promise<Layout[]> =>
    blob ? (await access.parse(blob)).levels.map(({ image }) => image) : [];

  // A remote COG is whole by itself, and each look costs a round trip.
  const alone = remote && full.padded && inner.levels.length > 1;
  const stem = file.location.replace(/\.\w+$/, '');
  const [overviews, maskFile, world, projection, saved] = await Promise.all([
    find(inner.levels.length === 1, file.location, '.ovr'),
    find(!alone && !mask, file.location, '.msk'),
    find(inner.grid.transform === IDENTITY && !inner.model, stem, '.tfw', '.tifw', '.tiffw', '.wld'),
    find(!inner.grid.crs && !inner.model, stem, '.prj'),
    find(!remote, file.location, '.aux.xml'),
  ]);

  const external = overviews ? (await access.parse(overviews)).levels : [];
  const levels = [...inner.levels, ...external];
  const masks = [
    ...(await images(maskFile)),
    ...(await images(await find(Boolean(maskFile), maskFile?.location ?? '', '.ovr'))),
  ];
  let dataset: Dataset = {
    ...inner,
    levels: levelsOf(
      levels.map(({ image }) => image),
      [...masks, ...levels.flatMap((level) => level.mask ?? [])],
    ),
    grid: {
      ...inner.grid,
      ...(world && { transform: await worldFileTransform(world) }),
      ...(projection && { crs: parseCrs(await readText(projection)) }),
    },
  };
  if (saved) dataset = withSavedMetadata(dataset, await readText(saved));
  // A CRS says nothing without a transform into it.
  if (dataset.grid.transform === IDENTITY) dataset.grid.crs = null;
  return { dataset, sidecars: sidecars.sort((a, b) => (a.location < b.location ? -1 : 1)) };
}
