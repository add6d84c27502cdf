import { realpath } from 'node:fs/promises';
import { isRemote, type Entry } from '../../blob/blob.js';
import { parseS3 } from '../../blob/s3.js';
import type { Sources } from '../../blob/sources.js';
import { extensionOf, isLitter, SIDECARS, stemOf } from '../../vector/ingest/file.js';
import { VECTOR_EXTENSIONS } from '../../vector/ingest/input.js';
import { MAPPING_FILE } from '../../vector/ingest/mapping.js';

/** A file in an inbox that could be ingested. A loose shapefile's `version` covers its sidecars. */
export interface Drop extends Entry {
  bucket: string;
  /** The one at the bucket's root. */
  mappingFile?: Entry;
}

/** In a folder, each folder inside is a bucket. An `s3://` inbox is one itself. */
export async function listDrops(place: string, sources: Sources): Promise<Drop[]> {
  const inbox = isRemote(place) ? place.replace(/\/$/, '') : await realpath(place).catch(() => place);
  const { files } = await sources.list(inbox);
  const placed = files.flatMap((entry) => {
    const parts = entry.location.slice(inbox.length + 1).split(/[\\/]/);
    const bucket = isRemote(inbox) ? parseS3(inbox).Bucket : parts.shift()!;
    const name = parts.join('/');
    return entry.location.startsWith(inbox) && name && !isLitter(name) ? [{ entry, bucket, name }] : [];
  });
  const byName = new Map(placed.map(({ entry, bucket, name }) => [`${bucket}/${name.toLowerCase()}`, entry]));

  return placed.flatMap(({ entry, bucket, name }): Drop[] => {
    const extension = extensionOf(name);
    if (!VECTOR_EXTENSIONS.includes(extension)) return [];
    const drop = { ...entry, bucket, mappingFile: byName.get(`${bucket}/${MAPPING_FILE}`) };
    if (extension !== 'shp') return [drop];
    const sidecar = (kind: string): Entry | undefined =>
      byName.get(`${bucket}/${stemOf(name).toLowerCase()}.${kind}`);
    // Without its table it is taken to be still arriving.
    if (!sidecar('dbf')) return [];
    return [{ ...drop, version: [entry, ...SIDECARS.map(sidecar)].map((file) => file?.version).join() }];
  });
}

/** Whether a file ends as a whole one of its kind does. A copy that has stalled mostly does not. */
export async function looksWhole({ location, size }: Drop, sources: Sources): Promise<boolean> {
  if (size === 0) return false;
  // An object appears only once it is whole.
  if (isRemote(location)) return true;
  const blob = await sources.open(location);
  const extension = extensionOf(location);
  if (extension === 'shp') return size >= 100 && (await blob.read(24, 4)).readUInt32BE() * 2 <= size;
  const tail = await blob.read(Math.max(0, size - 2 ** 16 - 22), 2 ** 17);
  if (extension === 'zip') return tail.subarray(0, -18).includes('PK\x05\x06', 0, 'latin1');
  // A table's last row often has no line end, so nothing can be told from it.
  return extension.endsWith('sv') || /[}\]]$/.test(tail.toString('latin1').replaceAll('\0', '').trimEnd());
}
