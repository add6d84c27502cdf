import { stat as statWithCallback } from 'node:fs';
import { readdir, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { systemCode } from '../base/errors.js';
import type { Listing } from './blob.js';
import { isMissing, versionOf } from './file.js';

const STATS_AT_ONCE = 32;

/** Cheaper for the event loop than that of `fs/promises`. */
const stat = promisify(statWithCallback);

/** Every file under `top` but hidden ones. A link is followed only to a real path that `admits` passes. */
export async function walk(top: string, admits: (realPath: string) => boolean): Promise<Listing> {
  const listing: Listing = { files: [], skipped: [] };
  const visited = new Set<string>();
  const pending = [{ path: top, link: true }];

  async function visit({ path, link }: (typeof pending)[number]): Promise<void> {
    const stats = await stat(path);
    const real = link || stats.isDirectory() ? await realpath(path) : undefined;
    if (real !== undefined && !admits(real)) {
      if (link) listing.skipped.push({ path, reason: 'It is a link that leads outside the served folders.' });
    } else if (stats.isFile()) {
      listing.files.push({ location: path, size: stats.size, version: versionOf(stats) });
    } else if (stats.isDirectory() && !visited.has(real!)) {
      visited.add(real!);
      for (const entry of await readdir(real!, { withFileTypes: true })) {
        if (entry.name.startsWith('.') || entry.name === '__MACOSX') continue;
        pending.push({ path: join(real!, entry.name), link: entry.isSymbolicLink() });
      }
    }
  }

  while (pending.length > 0) {
    await Promise.all(
      pending.splice(-STATS_AT_ONCE).map((entry) =>
        visit(entry).catch((error: unknown) => {
          if (!isMissing(error))
            listing.skipped.push({ path: entry.path, reason: `It cannot be read (${systemCode(error)}).` });
        }),
      ),
    );
  }
  listing.files.sort((a, b) => (a.location < b.location ? -1 : 1));
  return listing;
}
