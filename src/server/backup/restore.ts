import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { STORAGE_SCHEME } from '../../blob/rules.js';
import { Storage } from '../../blob/storage.js';
import { checkEmpty, restoreDatabase } from '../../store/backup.js';
import type { Core } from '../part.js';
import { STORAGE, TABLES, verifyBackup, type Manifest } from './manifest.js';

/** The tables come last and in one transaction, so a restore that fails can simply be run again. */
export async function restore({ database, sources }: Core, folder: string): Promise<Manifest> {
  await checkEmpty(database);
  const manifest = await verifyBackup(folder);
  const storage = new Storage(sources);
  for (const path of Object.keys(manifest.files).filter((file) => file.startsWith(STORAGE))) {
    await storage.write(STORAGE_SCHEME + path.slice(STORAGE.length), createReadStream(join(folder, path)));
  }
  await restoreDatabase(database, createReadStream(join(folder, TABLES)));
  return manifest;
}
