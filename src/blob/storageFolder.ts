import { randomUUID } from 'node:crypto';
import { mkdir, open, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { StorageBackend } from './storage.js';

/** A rename is durable only once its folder is flushed. Windows cannot open a folder, and needs no flush. */
async function flushFolder(folder: string): Promise<void> {
  if (process.platform === 'win32') return;
  const handle = await open(folder, 'r');
  await handle.sync().finally(() => handle.close());
}

export function folderStorage(root: string): StorageBackend {
  const partials = join(root, '.partial');
  return {
    async write(address, bytes) {
      const partial = join(partials, randomUUID());
      try {
        await mkdir(partials, { recursive: true });
        await writeFile(partial, bytes, { flush: true });
        await mkdir(dirname(address), { recursive: true });
        await rename(partial, address);
        await flushFolder(dirname(address));
      } finally {
        await rm(partial, { force: true });
      }
    },

    remove: (address) => rm(address, { recursive: true, force: true }),

    async removePartials(time) {
      for (const name of await readdir(partials).catch(() => [])) {
        const stats = await stat(join(partials, name)).catch(() => undefined);
        if (stats && stats.mtimeMs < time) await rm(join(partials, name), { force: true });
      }
    },
  };
}
