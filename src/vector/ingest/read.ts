import { hashOf } from '../../base/hash.js';
import type { Sources } from '../../blob/sources.js';
import { parseIndexTemplate, withPrefix } from '../indexName.js';
import type { Item } from '../item.js';
import { extensionOf, type InputFile, type ReadLimits } from './file.js';
import { findLayers, inputFiles } from './input.js';
import { layerItems } from './items.js';
import type { LayerFiles, Share } from './layer.js';
import type { Mapping } from './mapping.js';
import { fingerprintOf, indexTemplateOf, mappingFor, nameOf, type IngestRequest } from './request.js';
import { LISTED_REJECTIONS, type IngestSummary } from './summary.js';

export interface Reading {
  request: IngestRequest;
  sources: Sources;
  limits: ReadLimits;
  /** Epoch milliseconds. */
  now: number;
  warn: (note: string) => void;
  progress: (fraction: number) => void;
  /** Asked, with their size in bytes, where the rows can be divided among threads. */
  share?: (bytes: number) => Share;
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

function bytesToRead(layers: LayerFiles[]): number {
  return layers
    .flatMap(({ files, passes }) => files.map(({ size }) => size * passes))
    .reduce((a, b) => a + b);
}

/** Only a shapefile's rows can be passed over unparsed. Where a column gives the ids, their order matters. */
function isDivisible(layer: LayerFiles, mapping: Mapping): boolean {
  return extensionOf(layer.name) === 'shp' && !mapping.columns.some(({ target }) => target === 'id');
}

/** The same content, bound for the same index, gets the same ids. Equal layers of one ZIP are told apart by `taken`. */
async function idPrefix(
  layer: LayerFiles,
  template: string,
  request: IngestRequest,
  taken: Set<string>,
): Promise<string> {
  const prints = layer.files.map(
    async (file) => request.fingerprint ?? fingerprintOf(file.size, await file.checksum()),
  );
  let hash = hashOf([withPrefix(template), await Promise.all(prints)]);
  while (taken.has(hash)) hash = hashOf(hash);
  taken.add(hash);
  return `${hash.slice(0, 16)}-`;
}

/** Reads a file, or this thread's share of it, as batches of items. */
export async function* readItems(reading: Reading): AsyncGenerator<Item[], IngestSummary> {
  const { request, sources, limits, now, warn } = reading;
  let read = 0;
  const files = (await inputFiles(request.location, sources, limits)).map((file) =>
    counted(file, (bytes) => reading.progress(Math.min(1, (read += bytes) / total))),
  );
  const layers = findLayers(files, nameOf(request), warn);
  const total: number = bytesToRead(layers);
  const mappings = await Promise.all(
    layers.map(({ name }) => mappingFor(name, files, request, sources, limits)),
  );
  const share = layers.every((layer, i) => isDivisible(layer, mappings[i]))
    ? reading.share?.(total)
    : undefined;

  const summary: Omit<IngestSummary, 'indices'> = { written: 0, rejected: [], rejectedCount: 0 };
  const [indices, prefixes] = [new Set<string>(), new Set<string>()];
  for (const [position, layer] of layers.entries()) {
    const mapping = mappings[position];
    const template = indexTemplateOf(request, mapping);
    const defaults = {
      index: parseIndexTemplate(template, now),
      now: new Date(now).toISOString(),
      ingestSource: mapping.ingestSource ?? nameOf(request),
    };
    const prefix = await idPrefix(layer, template, request, prefixes);
    for await (const { items, rejected } of layerItems(layer, prefix, defaults, {
      mapping,
      limits,
      warn,
      share,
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
  return { ...summary, indices: [...indices] };
}
