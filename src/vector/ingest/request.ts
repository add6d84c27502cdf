import { badSource } from '../../base/errors.js';
import { fileName } from '../../blob/blob.js';
import type { Sources } from '../../blob/sources.js';
import { decodeText } from './encoding.js';
import { baseNameOf, readWhole, stemOf, type InputFile, type ReadLimits } from './file.js';
import { looseFile } from './input.js';
import { MAPPING_FILE, parseMapping, type Mapping } from './mapping.js';

/** Plain data, for a stored job and a worker thread. */
export interface IngestRequest {
  location: string;
  index?: string;
  /** The text of a mapping file, which comes before one in a ZIP. */
  mapping?: string;
  /** For a dropped file, which must have a mapping. The bucket's come after one in a ZIP. */
  bucket?: { name: string; mappingFile?: string; storedMapping?: string };
  /** The index where neither the request nor the mapping names one. Default: the bucket's or the file's name. */
  defaultIndex?: string;
  /** Stands for the file's own fingerprint, where the file is a longer copy of one that was ingested. */
  fingerprint?: string;
}

export function fingerprintOf(size: number, checksum: number): string {
  return `${size}-${checksum}`;
}

export function nameOf({ location }: IngestRequest): string {
  return fileName(location.replace(/\/$/, ''));
}

export function indexTemplateOf(request: IngestRequest, mapping: Mapping): string {
  const name = (request.bucket?.name ?? stemOf(nameOf(request))).normalize().toLowerCase();
  const plain = name.replace(/[^\p{L}\p{M}\p{N}_.]+/gu, '-').replace(/^-|-$/g, '');
  return request.index ?? mapping.index ?? request.defaultIndex ?? (plain.slice(0, 200) || 'ingest');
}

/** The first there is of: the request's, the nearest above the layer among `files`, the bucket's, the stored one. */
export async function mappingFor(
  layer: string,
  files: InputFile[],
  request: IngestRequest,
  sources: Sources,
  limits: ReadLimits,
): Promise<Mapping> {
  if (request.mapping !== undefined) return parseMapping(request.mapping, 'the mapping');
  const { bucket } = request;
  const found = files.filter(({ name }) => baseNameOf(name).toLowerCase() === MAPPING_FILE);
  const above = found
    .filter(({ name }) => layer.startsWith(name.slice(0, -MAPPING_FILE.length)))
    .sort((a, b) => b.name.length - a.name.length);
  let nearest = above.at(0) ?? (found.length === 1 ? found[0] : undefined);
  if (!nearest && bucket?.mappingFile) nearest = looseFile(await sources.open(bucket.mappingFile));
  if (nearest) return parseMapping(decodeText(await readWhole(nearest, limits), nearest.name), nearest.name);
  if (!bucket) return { columns: [] };
  if (bucket.storedMapping !== undefined) return parseMapping(bucket.storedMapping, 'the stored mapping');
  throw badSource(
    `${nameOf(request)} has no mapping. Put a ${MAPPING_FILE} inside the ZIP or at the root of the bucket "${bucket.name}", or store one with setIngestMapping.`,
  );
}
