import type { Readable } from 'node:stream';
import { SwathError } from '../base/errors.js';

/** One version of one file. Plain data, so that another thread can read it without opening it again. */
export interface BlobInfo {
  /** As `Sources.locate` gives it. */
  location: string;
  /** Where the bytes are: a real path or an address. */
  address: string;
  size: number;
  /** Changes whenever the content does. */
  version: string;
}

export interface Blob extends BlobInfo {
  /** Gives fewer bytes than asked only at the end of the file. */
  read(offset: number, length: number): Promise<Buffer>;
  stream(): Readable;
}

export interface Entry {
  location: string;
  size: number;
  version: string;
}

export interface Listing {
  files: Entry[];
  skipped: { path: string; reason: string }[];
}

/** How one kind of address is read. */
export interface Transport {
  /** Null where there is no such file. `head` is its first bytes, where asking for its size brought them. */
  stat(address: string): Promise<{ size: number; version: string; head?: Buffer } | null>;
  read(blob: BlobInfo, offset: number, length: number): Promise<Buffer>;
  stream(blob: BlobInfo): AsyncIterable<Uint8Array>;
}

/** What the first request for a remote file fetches: the whole header of most COGs. */
export const HEAD_BYTES = 128 * 1024;

export function isRemote(address: string): boolean {
  return /^(https?|s3):\/\//i.test(address);
}

/** The last part of a location, which is how messages name a file. */
export function fileName(location: string): string {
  return (/^https?:/.test(location) ? new URL(location).pathname : location).split(/[\\/]/).at(-1)!;
}

export function changedWhileRead(blob: BlobInfo): SwathError {
  return new SwathError(
    'UNAVAILABLE',
    `${fileName(blob.location)} changed while it was being read. Try again.`,
  );
}
