import { checkLimit } from '../../base/limit.js';

/** A file to ingest, loose or inside a ZIP. It can be read any number of times. */
export interface InputFile {
  /** With `/` between folders. Only ever shown and compared, never opened as a path. */
  name: string;
  size: number;
  /** The extension that its content calls for, where its own says nothing. */
  format?: string;
  stream(): AsyncIterable<Buffer>;
  /** The CRC-32 of its bytes, which a ZIP knows without reading them. */
  checksum(): Promise<number>;
}

export interface ReadLimits {
  unpackedBytes: number;
  featureBytes: number;
}

/** In lower case, with no dot. */
export function extensionOf(name: string): string {
  return /\.([^./]+)$/.exec(name)?.[1].toLowerCase() ?? '';
}

export function stemOf(name: string): string {
  return name.replace(/\.[^./]+$/, '');
}

export function baseNameOf(name: string): string {
  return name.slice(name.lastIndexOf('/') + 1);
}

export const SIDECARS = ['dbf', 'shx', 'prj', 'cpg', 'cst', 'dbt', 'fpt'];

/** In any letter case. */
export function isSidecarOf(shp: string, name: string): boolean {
  return SIDECARS.includes(extensionOf(name)) && stemOf(name).toLowerCase() === stemOf(shp).toLowerCase();
}

/** What operating systems and editors leave beside people's files, and files that are still downloading. */
export function isLitter(name: string): boolean {
  return /(^|\/)(__MACOSX\/|\.(?!\.?\/)|~\$)|(^|\/)(thumbs\.db|desktop\.ini)$|\.(tmp|part|crdownload)$/i.test(
    name,
  );
}

/** At least the first `length` bytes, where the file has that many. */
export async function readStart(file: InputFile, length: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of file.stream()) {
    chunks.push(chunk);
    if ((size += chunk.length) >= length) break;
  }
  return Buffer.concat(chunks);
}

/** A sidecar that is needed in one piece. */
export function readWhole(file: InputFile, limits: ReadLimits): Promise<Buffer> {
  checkLimit(limits, 'featureBytes', file.size, `bytes in ${file.name}`);
  return readStart(file, Infinity);
}
