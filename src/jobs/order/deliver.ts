import { crc32 } from 'node:zlib';
import { badSource, SwathError } from '../../base/errors.js';
import { changedWhileRead, fileName, type Entry } from '../../blob/blob.js';
import type { Sources } from '../../blob/sources.js';
import type { Storage } from '../../blob/storage.js';
import type { CatalogRecord } from '../../catalog/record.js';
import { writeCog } from '../../raster/export/cog.js';
import { writeNpy } from '../../raster/export/npy.js';
import type { Image } from '../../raster/graph/image.js';
import { fileRead } from '../../raster/operators/fileRead.js';
import { label } from '../../raster/operators/label.js';
import type { Part } from '../../sensors/product.js';
import { deliveryFolder } from '../folders.js';
import type { Imagery } from '../imagery.js';
import { stage, type Work } from '../job.js';

export interface DeliveryParts {
  imagery: Imagery;
  sources: Sources;
  storage: Storage;
}

/** The deepest folder that holds all of some files, with its last separator. */
function commonFolder(files: Entry[]): string {
  let folder = files[0].location;
  do folder = folder.slice(0, -1).replace(/[^\\/]*$/, '');
  while (!files.every(({ location }) => location.startsWith(folder)));
  return folder;
}

/** Where a readable record is: its one file, or the folder of all of them. */
export function locationOf({ files }: CatalogRecord): string {
  return files.length === 1 ? files[0].location : commonFolder(files).slice(0, -1);
}

async function checksumOf(chunks: AsyncIterable<Uint8Array>): Promise<number> {
  let checksum = 0;
  for await (const chunk of chunks) checksum = crc32(chunk, checksum);
  return checksum;
}

async function verify(
  original: AsyncIterable<Uint8Array>,
  copy: AsyncIterable<Uint8Array>,
  path: string,
): Promise<void> {
  const [expected, found] = await Promise.all([checksumOf(original), checksumOf(copy)]);
  if (expected === found) return;
  throw new SwathError(
    'UNAVAILABLE',
    `The copy of ${fileName(path)} differs from the archive's. Order it again.`,
  );
}

async function copyBytes(
  { location, version }: Entry,
  path: string,
  work: Work,
  { sources, storage }: DeliveryParts,
): Promise<void> {
  const blob = await sources.open(location);
  if (blob.version !== version) throw changedWhileRead(blob);
  await storage.write(path, blob.stream(), work.signal);
  await verify(blob.stream(), (await sources.open(path)).stream(), path);
}

/** As a COG. The vendor's fill is masked first, so that it does not darken the edges of the overviews. */
async function copyPixels(
  location: string,
  part: Part,
  path: string,
  work: Work,
  { imagery, storage }: DeliveryParts,
): Promise<void> {
  const [graphs, pixels] = [imagery.images(work.caller), imagery.pixels(work.signal)];
  const open = async (file: string): Promise<Image> =>
    graphs.apply(label, { zeroIsFill: part.zeroIsFill }, await graphs.apply(fileRead, { location: file }));
  const original = await open(location);
  const options = { scratch: imagery.scratch, onProgress: stage(work, 0, 0.7).progress };
  await storage.write(path, writeCog(pixels, original, options), work.signal);
  await verify(writeNpy(pixels, original), writeNpy(pixels, await open(path)), path);
}

/** Copies an archived acquisition, verifies the copy and catalogs it. Until then nothing refers to its files. */
export async function deliver(
  record: CatalogRecord,
  work: Work,
  parts: DeliveryParts,
): Promise<CatalogRecord> {
  const { catalog } = parts.imagery;
  const [from, to] = [commonFolder(record.files), deliveryFolder(record.id, work.id)];
  const total = record.files.reduce((sum, { size }) => sum + size, 0);
  let done = 0;
  try {
    for (const file of record.files) {
      const path = `${to}/${file.location.slice(from.length).replaceAll('\\', '/')}`;
      const part = record.product.parts.find(({ tiles }) =>
        tiles.some(({ location }) => location === file.location),
      );
      const share = stage(work, done / total, (done += file.size) / total);
      // An elevation tile is known by its name and size, so it stays as it is.
      if (!part || /\.hgt$/i.test(path)) await copyBytes(file, path, share, parts);
      else await copyPixels(file.location, part, path.replace(/\.jp2$/i, '.tif'), share, parts);
    }
    work.signal.throwIfAborted();
  } catch (error) {
    await parts.storage.remove(to);
    throw error;
  }
  const { records, skipped } = await catalog.register(to, record.id);
  const delivered = records.find(({ id, ordered }) => id === record.id && ordered);
  if (!delivered)
    throw badSource(`The copy of ${record.id} cannot be catalogued. ${skipped.at(0)?.reason ?? ''}`.trim());
  return delivered;
}
