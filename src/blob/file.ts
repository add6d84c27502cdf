import { closeSync, constants, createReadStream, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { isMainThread } from 'node:worker_threads';
import { badSource, systemCode } from '../base/errors.js';
import { changedWhileRead, fileName, type BlobInfo, type Transport } from './blob.js';

// An address is a real path, so a link in its place was put there after it was checked.
const FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW;

export function versionOf(stats: Stats): string {
  return `${stats.size}-${stats.mtimeMs}`;
}

export function isMissing(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG'].includes(systemCode(error) ?? '');
}

/** A worker may block, and is quicker for not queueing behind the process's few I/O threads. */
function readNow(blob: BlobInfo, into: Buffer, offset: number): number {
  const descriptor = openSync(blob.address, FLAGS);
  try {
    if (versionOf(fstatSync(descriptor)) !== blob.version) throw changedWhileRead(blob);
    return readSync(descriptor, into, 0, into.length, offset);
  } finally {
    closeSync(descriptor);
  }
}

async function readLater(blob: BlobInfo, into: Buffer, offset: number): Promise<number> {
  const handle = await open(blob.address, FLAGS);
  try {
    return (await handle.read(into, 0, into.length, offset)).bytesRead;
  } finally {
    await handle.close();
  }
}

export const fileTransport: Transport = {
  async stat(address) {
    const stats = await stat(address).catch(() => null);
    return stats?.isFile() ? { size: stats.size, version: versionOf(stats) } : null;
  },

  async read(blob, offset, length) {
    const bytes = Buffer.allocUnsafeSlow(length);
    try {
      return bytes.subarray(
        0,
        isMainThread ? await readLater(blob, bytes, offset) : readNow(blob, bytes, offset),
      );
    } catch (error) {
      if (isMissing(error)) throw changedWhileRead(blob);
      const code = systemCode(error);
      throw code?.startsWith('E')
        ? badSource(
            `${fileName(blob.location)} cannot be read (${code}). Check its permissions and its disk.`,
          )
        : error;
    }
  },

  stream: (blob) => createReadStream(blob.address, { highWaterMark: 1 << 20 }),
};
