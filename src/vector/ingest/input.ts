import { readdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import { badSource, notFound, unsupported } from '../../base/errors.js';
import { fileName, isRemote, type Blob } from '../../blob/blob.js';
import type { Sources } from '../../blob/sources.js';
import { csv } from './csv/csv.js';
import {
  baseNameOf,
  extensionOf,
  isLitter,
  isSidecarOf,
  SIDECARS,
  stemOf,
  type InputFile,
  type ReadLimits,
} from './file.js';
import { geoJson } from './geojson/geojson.js';
import type { LayerFiles } from './layer.js';
import { shapefile } from './shapefile/shapefile.js';
import { openZip } from './zip.js';

const GEOJSON = ['geojson', 'json', 'geojsonl', 'geojsons', 'geojsonseq', 'jsonl', 'ndjson'];
const CSV = ['csv', 'tsv'];
export const VECTOR_EXTENSIONS = ['zip', 'shp', ...GEOJSON, ...CSV];

const FORMATS = 'Swath ingests a zipped shapefile, a .shp, GeoJSON, GeoJSON lines or CSV';

async function checksumOf(chunks: AsyncIterable<Buffer>): Promise<number> {
  let checksum = 0;
  for await (const chunk of chunks) checksum = crc32(chunk, checksum);
  return checksum;
}

export function looseFile(blob: Blob, name = fileName(blob.location)): InputFile {
  return { name, size: blob.size, stream: () => blob.stream(), checksum: () => checksumOf(blob.stream()) };
}

/** Where a `.shp`'s sidecars may be. A remote folder may not be listable, so there the usual spellings are tried. */
async function sidecarPlaces({ location, address }: Blob): Promise<string[]> {
  if (isRemote(address)) {
    const extensions = SIDECARS.flatMap((extension) => [extension, extension.toUpperCase()]);
    return extensions.map((extension) => location.replace(/\.shp(?=$|\?)/i, `.${extension}`));
  }
  const name = fileName(location);
  const beside = await readdir(dirname(address));
  return beside
    .filter((other) => isSidecarOf(name, other))
    .map((other) => location.slice(0, -name.length) + other);
}

async function withSidecars(shp: Blob, sources: Sources): Promise<InputFile[]> {
  const sidecars = await Promise.all((await sidecarPlaces(shp)).map((place) => sources.find(place)));
  return [shp, ...sidecars].flatMap((blob) => (blob ? [looseFile(blob)] : []));
}

/** A file's name may lie or be missing, so its first bytes are asked too. */
async function filesOfBlob(blob: Blob, sources: Sources, limits: ReadLimits): Promise<InputFile[]> {
  const file = looseFile(blob);
  if (blob.size === 0) throw badSource(`${file.name} is empty. Export or copy it again.`);
  const start = (await blob.read(0, 1024)).toString('latin1');
  if (start.startsWith('PK\x03\x04') || extensionOf(file.name) === 'zip')
    return openZip(blob, file.name, limits);
  if (extensionOf(file.name) === 'shp') return withSidecars(blob, sources);
  if (VECTOR_EXTENSIONS.includes(extensionOf(file.name))) return [file];
  if (SIDECARS.includes(extensionOf(file.name)))
    throw unsupported(`${file.name} is part of a shapefile. Give its .shp.`);
  const text = start.replace(/^(\xff\xfe|\xfe\xff)/, '').replaceAll('\0', '');
  // eslint-disable-next-line no-control-regex
  if (/[\x01-\x08]|^\W*<|^SQLite/.test(text))
    throw unsupported(`${FORMATS}, and ${file.name} is none of them.`);
  return [{ ...file, format: /^[^\w"]*\{\s*"/.test(text) ? 'geojson' : 'csv' }];
}

/** The files that a location stands for: a ZIP's entries, a `.shp` and its sidecars, a file, or a folder's. */
export async function inputFiles(
  location: string,
  sources: Sources,
  limits: ReadLimits,
): Promise<InputFile[]> {
  const blob = await sources.find(location);
  if (blob) return filesOfBlob(blob, sources, limits);
  const folder = location.replace(/\/$/, '');
  const files: InputFile[] = [];
  for (const entry of /^https?:/.test(location) ? [] : (await sources.list(folder)).files) {
    const name = entry.location.slice(folder.length + 1).replaceAll('\\', '/');
    if (isLitter(name)) continue;
    const one = await sources.open(entry.location);
    const inside = extensionOf(name) === 'zip' ? await openZip(one, name, limits) : undefined;
    files.push(
      ...(inside?.map((file) => ({ ...file, name: `${name}/${file.name}` })) ?? [looseFile(one, name)]),
    );
  }
  if (files.length === 0) throw notFound(`There is no file at "${location.split('?')[0]}".`);
  return files;
}

function noLayers(files: InputFile[], name: string): Error {
  if (files.some((file) => file.name === 'xl/workbook.xml' || file.name === 'content.xml')) {
    return unsupported(`${name} is a spreadsheet's own format. Save it as CSV.`);
  }
  const names = files.slice(0, 8).map((file) => baseNameOf(file.name));
  const held =
    files.length === 0 ? 'nothing' : `only ${names.join(', ')}${files.length > 8 ? ' and more' : ''}`;
  return badSource(`${name} has no .shp, GeoJSON or CSV file: it holds ${held}. Zip it again with one.`);
}

/** Tables and JSON that lie beside shapefiles, or tables beside GeoJSON, are mostly notes about them. */
export function findLayers(files: InputFile[], name: string, warn: (note: string) => void): LayerFiles[] {
  const sorted = files.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const among = (extensions: string[]): InputFile[] =>
    sorted.filter((file) => extensions.includes(file.format ?? extensionOf(file.name)));
  const byFormat = [
    among(['shp']).map((shp) => shapefile(shp, files)),
    among(GEOJSON).map(geoJson),
    among(CSV).map(csv),
  ].filter((layers) => layers.length > 0);
  if (byFormat.length === 0) throw noLayers(files, name);
  const [layers, ...others] = byFormat;
  const stems = new Set(layers.map((layer) => stemOf(layer.name).toLowerCase()));
  const strays = among(['dbf', 'zip']).filter((file) => !stems.has(stemOf(file.name).toLowerCase()));
  const left = [...others.flat(), ...strays].map((one) => one.name);
  if (left.length > 0)
    warn(`These were left out; ingest each by itself if it has features: ${left.slice(0, 20).join(', ')}.`);
  return layers;
}
