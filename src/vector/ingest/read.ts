import { badSource } from '../../base/errors.js';
import { hashOf } from '../../base/hash.js';
import { fileName } from '../../blob/blob.js';
import type { Sources } from '../../blob/sources.js';
import { parseIndexTemplate, withPrefix } from '../indexName.js';
import type { Item } from '../item.js';
import { decodeText } from './encoding.js';
import { baseNameOf, readWhole, stemOf, type InputFile, type ReadLimits } from './file.js';
import { findLayers, inputFiles, looseFile } from './input.js';
import { layerItems } from './items.js';
import type { Rejection } from './layer.js';
import { MAPPING_FILE, parseMapping, type Mapping } from './mapping.js';

/** The rest are counted. */
const LISTED_REJECTIONS = 1000;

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

export interface IngestSummary {
  written: number;
  /** `layer` is given where the file has several. */
  rejected: (Rejection & { layer?: string })[];
  rejectedCount: number;
  indices: string[];
}

export interface Reporter {
  warn: (note: string) => void;
  progress: (fraction: number) => void;
}

export function fingerprintOf(size: number, checksum: number): string {
  return `${size}-${checksum}`;
}

function indexNamedAfter(name: string): string {
  const plain = name
    .normalize()
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}_.]+/gu, '-');
  return plain.replace(/^-|-$/g, '').slice(0, 200) || 'ingest';
}

async function mappingFor(
  layer: string,
  files: InputFile[],
  request: IngestRequest,
  sources: Sources,
  limits: ReadLimits,
): Promise<Mapping> {
  if (request.mapping !== undefined) return parseMapping(request.mapping, 'the mapping');
  const found = files.filter(({ name }) => baseNameOf(name).toLowerCase() === MAPPING_FILE);
  const folderOf = ({ name }: InputFile): string => name.slice(0, -MAPPING_FILE.length);
  const above = found
    .filter((file) => layer.startsWith(folderOf(file)))
    .sort((a, b) => b.name.length - a.name.length);
  const { bucket } = request;
  let nearest = above.at(0) ?? (found.length === 1 ? found[0] : undefined);
  if (!nearest && bucket?.mappingFile) nearest = looseFile(await sources.open(bucket.mappingFile));
  if (nearest) return parseMapping(decodeText(await readWhole(nearest, limits), nearest.name), nearest.name);
  if (!bucket) return { columns: [] };
  if (bucket.storedMapping !== undefined) return parseMapping(bucket.storedMapping, 'the stored mapping');
  throw badSource(
    `${fileName(request.location)} has no mapping. Put a ${MAPPING_FILE} inside the ZIP or at the root of the bucket "${bucket.name}", or store one with setIngestMapping.`,
  );
}

/** Reports each chunk once it has been used, so that a glance at a header is not taken for progress. */
function counted(file: InputFile, used: (bytes: number) => void): InputFile {
  async function* stream(): AsyncGenerator<Buffer> {
    for await (const chunk of file.stream()) {
      yield chunk;
      used(chunk.length);
    }
  }
  return { ...file, stream };
}

/** Reads a file as batches of items, and returns what became of its rows. */
export async function* readItems(
  request: IngestRequest,
  sources: Sources,
  limits: ReadLimits,
  { warn, progress }: Reporter,
): AsyncGenerator<Item[], IngestSummary> {
  const name = fileName(request.location.replace(/\/$/, ''));
  const opened = await inputFiles(request.location, sources, limits);
  let read = 0;
  const files = opened.map((file) =>
    counted(file, (bytes) => progress(Math.min(1, (read += bytes) / total))),
  );
  const layers = findLayers(files, name, warn);
  const total: number = layers.reduce(
    (sum, layer) => sum + layer.passes * layer.files.reduce((all, file) => all + file.size, 0),
    0,
  );

  const now = new Date();
  const summary: IngestSummary = { written: 0, rejected: [], rejectedCount: 0, indices: [] };
  const [indices, prefixes] = [new Set<string>(), new Set<string>()];
  for (const layer of layers) {
    const mapping = await mappingFor(layer.name, files, request, sources, limits);
    const template =
      request.index ??
      mapping.index ??
      request.defaultIndex ??
      indexNamedAfter(request.bucket?.name ?? stemOf(name));
    const defaults = {
      index: parseIndexTemplate(template, now.getTime()),
      now: now.toISOString(),
      ingestSource: mapping.ingestSource ?? name,
    };
    const prints = await Promise.all(
      layer.files.map(async (file) => request.fingerprint ?? fingerprintOf(file.size, await file.checksum())),
    );
    let prefix = hashOf([withPrefix(template), prints]);
    // Two layers of one ZIP may be equal, and both are wanted.
    while (prefixes.has(prefix)) prefix = hashOf(prefix);
    prefixes.add(prefix);

    for await (const { items, rejected } of layerItems(layer, `${prefix.slice(0, 16)}-`, defaults, {
      mapping,
      limits,
      warn,
    })) {
      for (const item of items) indices.add(item.index);
      summary.written += items.length;
      summary.rejectedCount += rejected.length;
      for (const one of rejected.slice(0, LISTED_REJECTIONS - summary.rejected.length)) {
        summary.rejected.push(layers.length > 1 ? { ...one, layer: layer.name } : one);
      }
      if (items.length > 0) yield items;
    }
  }

  const [first] = summary.rejected;
  if (first && summary.written === 0)
    throw badSource(`No row of ${name} can be read. Row ${first.row}: ${first.reason}`);
  if (first) warn(`Rows left out: ${summary.rejectedCount}. The first is row ${first.row}: ${first.reason}`);
  else if (summary.written === 0) warn(`${name} has no features.`);
  return { ...summary, indices: [...indices].sort() };
}
