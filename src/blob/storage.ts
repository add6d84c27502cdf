import { badInput, messageOf, SwathError, systemCode } from '../base/errors.js';
import { isRemote } from './blob.js';
import { STORAGE_SCHEME } from './rules.js';
import type { Sources } from './sources.js';
import { folderStorage } from './storageFolder.js';
import { s3Storage } from './storageS3.js';

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** One place to keep files, by their addresses. */
export interface StorageBackend {
  write(address: string, bytes: AsyncIterable<Uint8Array>): Promise<void>;
  /** The file of that name, or the folder with all it holds. */
  remove(address: string): Promise<void>;
  /** Removes what writers that died left unfinished before `time`. */
  removePartials(time: number): Promise<void>;
}

/** A user's relative path, made fit to follow a `swath://` folder. */
export function checkRelativePath(path: string, subject: string): string {
  const parts = path.replace(/\/+$/, '').split('/');
  const isUnfit = (part: string): boolean =>
    /^$|^\.|[\\:\p{Cc}]/u.test(part) || Buffer.byteLength(part) > 200;
  if (path.length > 600 || parts.some(isUnfit)) {
    throw badInput(
      `${subject} ${JSON.stringify(path.slice(0, 100))} is not a plain relative name, such as pools/strip. No part of it may be empty, begin with a dot, hold \\ or :, or pass 200 bytes.`,
    );
  }
  return parts.join('/');
}

/** The error to give where `error` says that a disk is full. */
export function fullDisk(error: unknown): SwathError | undefined {
  const code = systemCode(error);
  if (code !== 'ENOSPC' && code !== 'EDQUOT' && code !== 'EFBIG') return undefined;
  return new SwathError('UNAVAILABLE', `Swath's disk is full (${code}). Free some space, and try again.`);
}

function unavailable(error: unknown): SwathError {
  if (error instanceof SwathError) return new SwathError('UNAVAILABLE', error.message);
  const code = systemCode(error);
  if (code === 'EISDIR' || code === 'ENOTDIR' || code === 'EEXIST') {
    return badInput('That location names a file where there is a folder, or the reverse. Choose another.');
  }
  return new SwathError('UNAVAILABLE', `Swath cannot write to its storage (${code ?? messageOf(error)}).`);
}

/** Swath's own files, named `swath://OWNER/...`. `Sources` reads them. */
export class Storage {
  private readonly backend: StorageBackend;

  constructor(private readonly sources: Sources) {
    const root = sources.rules.storage;
    this.backend = isRemote(root) ? s3Storage(sources.s3) : folderStorage(root);
  }

  /** Gives the file's size. The file appears whole, or not at all if `bytes` throws or the process dies. */
  async write(path: string, bytes: Bytes, signal?: AbortSignal): Promise<number> {
    let size = 0;
    let sourceError: unknown;
    async function* counted(): AsyncGenerator<Uint8Array> {
      try {
        for await (const chunk of bytes) {
          signal?.throwIfAborted();
          size += chunk.length;
          yield chunk;
        }
      } catch (error) {
        throw (sourceError = error);
      }
    }
    await this.backend.write(this.addressOf(path), counted()).catch((error: unknown) => {
      throw (sourceError as Error | undefined) ?? fullDisk(error) ?? unavailable(error);
    });
    return size;
  }

  async remove(path: string): Promise<void> {
    await this.backend.remove(this.addressOf(path)).catch((error: unknown) => {
      throw unavailable(error);
    });
  }

  removePartials(time: number): Promise<void> {
    return this.backend.removePartials(time);
  }

  private addressOf(path: string): string {
    if (!path.startsWith(STORAGE_SCHEME)) throw new Error(`${path} is not in Swath's storage.`);
    return this.sources.addressOf(path);
  }
}
