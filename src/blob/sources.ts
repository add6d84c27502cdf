import { realpathSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { Readable } from 'node:stream';
import type { Caller } from '../base/caller.js';
import { badInput, notFound, unsupported } from '../base/errors.js';
import { isRemote, type Blob, type BlobInfo, type Listing, type Transport } from './blob.js';
import { fileTransport } from './file.js';
import { httpTransport } from './http.js';
import {
  canonicalAddress,
  checkOwner,
  depthWithin,
  forbidden,
  STORAGE_SCHEME,
  type SourceRules,
} from './rules.js';
import { lazyS3, listS3, s3Transport, type S3 } from './s3.js';
import { walk } from './walk.js';

/** The real path that `path` has, or would have if it existed. */
function realOrIntended(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realOrIntended(dirname(path)), basename(path));
  }
}

export function canonicalPlace(place: string): string {
  return isRemote(place) ? canonicalAddress(place).replace(/\/$/, '') : realOrIntended(resolve(place));
}

/** Every byte of a user's data comes through here, and what may be read is decided here alone. */
export class Sources {
  readonly rules: Required<SourceRules>;
  readonly s3: () => Promise<S3>;
  private readonly transports: { http: Transport; s3: Transport };

  constructor({ roots, allowed, internal, storage, timeoutMs = 20_000 }: SourceRules) {
    this.rules = {
      roots: roots.map(canonicalPlace),
      allowed: allowed.map(canonicalPlace),
      internal: internal.map(canonicalPlace),
      storage: canonicalPlace(storage),
      timeoutMs,
    };
    this.s3 = lazyS3(timeoutMs);
    const check = (url: string): void => {
      if (!/^https?:/.test(url) || !this.isPublic(canonicalAddress(url))) throw forbidden(url);
    };
    this.transports = { http: httpTransport({ check, timeoutMs }), s3: s3Transport(this.s3) };
  }

  /** Checks a path that a user gave, and gives its location: a real path, an address or a `swath://` path. */
  async locate(path: string, caller: Caller): Promise<string> {
    if (path.includes('\0') || path.length > 4096)
      throw badInput('A path may have no NUL, and at most 4,096 characters.');
    if (path.startsWith(STORAGE_SCHEME)) {
      checkOwner(canonicalAddress(path), caller);
      return path;
    }
    if (/^[a-z][a-z\d+]+:\/\/|^\/vsi\w+\//i.test(path)) {
      if (!isRemote(path) || !this.isPublic(canonicalAddress(path))) throw forbidden(path);
      return canonicalAddress(path);
    }
    const candidates = this.rules.roots.filter((root) => !isRemote(root)).map((root) => resolve(root, path));
    for (const candidate of candidates) {
      const real = await realpath(candidate).catch(() => null);
      if (real !== null && this.isPublic(real)) return real;
    }
    // The answer for a path outside must not tell whether a file is there.
    if (!candidates.some((candidate) => this.isPublic(realOrIntended(candidate)))) throw forbidden(path);
    throw notFound(`There is no "${path}" in the served folders.`);
  }

  async open(location: string): Promise<Blob> {
    const blob = await this.find(location);
    if (!blob) throw notFound(`There is no file at "${location.split('?')[0]}".`);
    return blob;
  }

  /** Like `open`, but null where there is no such file. */
  async find(location: string): Promise<Blob | null> {
    let address = this.addressOf(location);
    if (!isRemote(address)) {
      address = await realpath(address).catch(() => '');
      if (address === '') return null;
    }
    // A link in a served folder leads nowhere that a caller could not name.
    if (!(this.isPublic(location) ? this.isPublic(address) : this.isKnown(address)))
      throw forbidden(location);
    const found = await this.transport(address).stat(address);
    return found && this.attach({ location, address, size: found.size, version: found.version }, found.head);
  }

  /** A reader for a file that was opened before, perhaps by another thread. */
  attach(info: BlobInfo, head?: Buffer): Blob {
    const transport = this.transport(info.address);
    return {
      ...info,
      read(offset, wanted) {
        const length = Math.min(wanted, info.size - offset);
        if (!(length > 0)) return Promise.resolve(Buffer.alloc(0));
        if (head && offset + length <= head.length)
          return Promise.resolve(head.subarray(offset, offset + length));
        return transport.read(info, offset, length);
      },
      stream: () => Readable.from(transport.stream(info), { objectMode: false }),
    };
  }

  /** The file at `location`, or all the files under it but hidden ones, in order. */
  async list(location: string): Promise<Listing> {
    const address = this.addressOf(location);
    if (/^https?:/.test(address)) {
      const blob = await this.find(address);
      if (!blob)
        throw unsupported(
          `"${location}" is not a file, and an HTTP folder cannot be listed. Name each file.`,
        );
      return { files: [{ location, size: blob.size, version: blob.version }], skipped: [] };
    }
    if (!this.isKnown(address)) throw forbidden(location);
    const admits = this.isPublic(address)
      ? (path: string) => this.isPublic(path)
      : (path: string) => this.isKnown(path);
    const listing = isRemote(address)
      ? { files: await listS3(await this.s3(), address), skipped: [] }
      : await walk(address, admits);
    if (location.startsWith(STORAGE_SCHEME)) {
      for (const file of listing.files) {
        file.location =
          STORAGE_SCHEME + file.location.slice(this.rules.storage.length + 1).replaceAll(sep, '/');
      }
    }
    return listing;
  }

  /** The path or address where a location's bytes are. */
  addressOf(location: string): string {
    if (!location.startsWith(STORAGE_SCHEME))
      return isRemote(location) ? canonicalAddress(location) : resolve(location);
    const inside = canonicalAddress(location).slice(STORAGE_SCHEME.length);
    return isRemote(this.rules.storage)
      ? `${this.rules.storage}/${inside}`
      : join(this.rules.storage, inside);
  }

  /** Whether callers may name it. Where served and internal folders lie inside each other, the inner one decides. */
  private isPublic(address: string): boolean {
    const { roots, allowed, internal, storage } = this.rules;
    const depth = this.depthWithin([...roots, ...allowed], address);
    return depth >= 0 && depth >= this.depthWithin([...internal, storage], address);
  }

  private isKnown(address: string): boolean {
    const { roots, allowed, internal, storage } = this.rules;
    return this.depthWithin([...roots, ...allowed, ...internal, storage], address) >= 0;
  }

  private depthWithin(places: string[], address: string): number {
    return depthWithin(
      places,
      /^https?:/.test(address) ? address.split('?')[0] : address,
      isRemote(address) ? '/' : sep,
    );
  }

  private transport(address: string): Transport {
    if (!isRemote(address)) return fileTransport;
    return address.startsWith('s3:') ? this.transports.s3 : this.transports.http;
  }
}
