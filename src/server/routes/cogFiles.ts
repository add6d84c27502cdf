import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { LRUCache } from 'lru-cache';
import { writeCog } from '../../raster/export/cog.js';
import type { Image } from '../../raster/graph/image.js';
import type { Pool } from '../../raster/pool/pool.js';

const MOST_FILES = 16;
const IDLE_MS = 10 * 60_000;

interface CogFile {
  path: Promise<string>;
  /** The requests that are waiting for it to be made. When the last leaves, it is given up. */
  waiting: number;
  made: boolean;
  abandon: AbortController;
}

/** A COG is compressed, so all of it must be made before any range of it can be sent. The last few are kept on disk. */
export function cogFiles(pool: Pool, folder: string): (image: Image, signal: AbortSignal) => Promise<string> {
  const files = new LRUCache<string, CogFile>({
    max: MOST_FILES,
    ttl: IDLE_MS,
    ttlAutopurge: true,
    updateAgeOnGet: true,
    // A request that is about to open it gets a moment to do so.
    dispose: ({ path }) =>
      void path.then(
        (file) => setTimeout(() => void rm(file, { force: true }), 5000).unref(),
        () => {},
      ),
  });

  async function make(image: Image, signal: AbortSignal): Promise<string> {
    const path = join(folder, `${randomUUID()}.tif`);
    await mkdir(folder, { recursive: true });
    await pipeline(
      writeCog(pool.pixels(signal, 'background'), image, { scratch: folder }),
      createWriteStream(path),
    ).catch(async (error: unknown) => {
      await rm(path, { force: true });
      throw error;
    });
    return path;
  }

  return async (image, signal) => {
    const key = image.plan.id;
    let held = files.get(key);
    if (!held || held.abandon.signal.aborted) {
      const abandon = new AbortController();
      files.set(key, (held = { path: make(image, abandon.signal), waiting: 0, made: false, abandon }));
    }
    const file = held;
    file.waiting++;
    const leave = (): void => void (--file.waiting === 0 && !file.made && file.abandon.abort(signal.reason));
    signal.addEventListener('abort', leave, { once: true });
    try {
      const path = await file.path;
      file.made = true;
      return path;
    } catch (error) {
      if (files.peek(key) === file) files.delete(key);
      throw error;
    }
  };
}
