import { createWriteStream, existsSync, readdirSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { badInput, badSource } from '../../base/errors.js';
import { VERSION } from '../../base/version.js';
import { STORAGE_SCHEME } from '../../blob/rules.js';
import { dumpDatabase } from '../../store/backup.js';
import type { Core } from '../part.js';
import { checksumOf, FORMAT, MANIFEST, STORAGE, TABLES, type Manifest } from './manifest.js';

/** Tables come first: a row names a file only once the file is whole, so the later listing has it. */
async function copyState({ database, sources }: Core, folder: string): Promise<Manifest> {
  const createdAt = new Date().toISOString();
  const tables = await dumpDatabase(database, createWriteStream(join(folder, TABLES), { flush: true }));
  const files: Manifest['files'] = { [TABLES]: await checksumOf(join(folder, TABLES)) };

  const listing = await sources.list(STORAGE_SCHEME);
  for (const { path, reason } of listing.skipped) throw badSource(`"${path}" cannot be backed up. ${reason}`);
  for (const { location } of listing.files) {
    const blob = await sources.find(location);
    // It has passed its retention since the listing.
    if (!blob) continue;
    const path = STORAGE + location.slice(STORAGE_SCHEME.length);
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await pipeline(blob.stream(), createWriteStream(join(folder, path), { flush: true }));
    files[path] = await checksumOf(join(folder, path));
  }
  return { format: FORMAT, swathVersion: VERSION, createdAt, tables, files };
}

/** Copies every table and stored file into a new folder, which appears whole or not at all. */
export async function backUp(core: Core, target: string): Promise<Manifest> {
  const folder = resolve(target);
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    throw badInput(`"${target}" is not empty. Give a new folder for the backup.`);
  }
  await mkdir(dirname(folder), { recursive: true });
  const partial = await mkdtemp(`${folder}.partial-`);
  try {
    const manifest = await copyState(core, partial);
    await writeFile(join(partial, MANIFEST), JSON.stringify(manifest, null, 2), { flush: true });
    await rename(partial, folder);
    return manifest;
  } finally {
    await rm(partial, { recursive: true, force: true });
  }
}
