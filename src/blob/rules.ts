import { sep } from 'node:path';
import type { Caller } from '../base/caller.js';
import { badInput, SwathError } from '../base/errors.js';
import { hashOf } from '../base/hash.js';

/** What may be read. Plain data, so that worker threads get the same rules. */
export interface SourceRules {
  /** The served folders. */
  roots: string[];
  /** The `https://`, `http://` and `s3://` prefixes that may be read. */
  allowed: string[];
  /** Folders or `s3://` prefixes that Swath reads on its own account, and callers may not name. */
  internal: string[];
  /** Where `swath://` paths are kept: a folder or an `s3://` prefix. */
  storage: string;
  /** For each request to a remote source. */
  timeoutMs?: number;
}

export const STORAGE_SCHEME = 'swath://';

/** The folder of `swath://` that every caller may read. */
export const SHARED_FOLDER = 'shared';

/** The folder of `swath://` that holds a caller's own files. */
export function ownerFolder(caller: Caller): string {
  return caller.id === null ? 'local' : hashOf(caller.id).slice(0, 24);
}

export function forbidden(path: string): SwathError {
  const remedy = /^\w+:\/\//.test(path) ? 'Start Swath with --allow-source for it.' : 'Serve its folder.';
  return new SwathError(
    'FORBIDDEN',
    `"${path.split('?')[0]}" is outside the served folders and allowed sources. ${remedy}`,
  );
}

/** The length of the longest of `folders` that holds `path`, or -1. */
export function depthWithin(folders: string[], path: string, separator: string = sep): number {
  const holds = (folder: string): boolean =>
    path === folder || path.startsWith(folder.endsWith(separator) ? folder : folder + separator);
  return Math.max(-1, ...folders.filter(holds).map((folder) => folder.length));
}

/** One spelling for each remote or stored file, with no way left in it to climb out of a prefix. */
export function canonicalAddress(path: string): string {
  let address = path.replace(/^s3:/i, 's3:');
  if (/^https?:/i.test(path)) {
    if (!URL.canParse(path)) throw badInput(`"${path}" is not a valid address.`);
    address = new URL(path).href.split('#')[0];
  }
  // Servers differ in how often they decode a path.
  const decoded = address
    .split('?')[0]
    .replace(/%(?:25)*(2e|2f|5c)/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  if (/[\\/]\.\.?([\\/;]|$)/.test(/^https?:/.test(address) ? decoded : address)) throw forbidden(path);
  return address;
}

export function checkOwner(location: string, caller: Caller): void {
  const [folder] = location.slice(STORAGE_SCHEME.length).split('/');
  if (caller.id !== null && folder !== SHARED_FOLDER && folder !== ownerFolder(caller)) {
    throw new SwathError('FORBIDDEN', `"${location}" belongs to another user.`);
  }
}
