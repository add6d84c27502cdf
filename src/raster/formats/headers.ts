import { LRUCache } from 'lru-cache';
import { badSource } from '../../base/errors.js';
import { fileName, type Blob, type BlobInfo } from '../../blob/blob.js';
import type { Sources } from '../../blob/sources.js';
import { isTiff } from '../tiff/directories.js';
import { readTiff } from '../tiff/readTiff.js';
import { infoOf, type Dataset } from './dataset.js';
import { readHgt } from './hgt.js';
import { isJp2, readJp2 } from './jp2.js';
import { isNpy, readNpy } from './npy.js';
import { withSidecars } from './sidecars.js';

const CACHE_BYTES = 64 << 20;

/** A dataset, and every file whose change would change it. */
export interface Header {
  dataset: Dataset;
  files: BlobInfo[];
}

export type HeaderReader = (location: string) => Promise<Header>;

/** By what a file holds, whatever its name says. Only `.hgt` has no signature. */
async function parse(blob: Blob): Promise<Dataset> {
  const name = fileName(blob.location);
  if (/\.hgt$/i.test(name)) return readHgt(blob);
  const start = await blob.read(0, 16);
  if (isTiff(start)) return readTiff(blob);
  if (isJp2(start)) return readJp2(blob);
  if (isNpy(start)) return readNpy(blob);
  if (blob.size === 0) throw badSource(`${name} is empty. Copy it again.`);
  const vrt = start.includes('<VRT')
    ? ' It is a VRT, which may point anywhere: name its source files instead.'
    : '';
  throw badSource(`${name} is not a TIFF or JPEG 2000 file.${vrt}`);
}

/** Looks at a file's version every time, and parses each version once. */
export function headerReader(sources: Sources, onParse?: () => void): HeaderReader {
  const parsed = new LRUCache<string, Dataset, Blob>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ levels }) => levels.reduce((sum, { image }) => sum + 32 * image.offsets.length, 2048),
    ignoreFetchAbort: true,
    fetchMethod(_key, _stale, { context }) {
      onParse?.();
      return parse(context);
    },
  });
  const access = {
    find: (location: string) => sources.find(location),
    parse: (blob: Blob) =>
      parsed.forceFetch(`${blob.location}\n${blob.address}\n${blob.version}`, { context: blob }),
  };
  return async (location) => {
    const file = await sources.open(location);
    const inner = await access.parse(file);
    if (/\.(hgt|jp2|npy)$/i.test(location)) return { dataset: inner, files: [infoOf(file)] };
    const { dataset, sidecars } = await withSidecars(inner, file, access);
    return { dataset, files: [file, ...sidecars].map(infoOf) };
  };
}
