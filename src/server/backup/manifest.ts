import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { badInput, badSource, unsupported } from '../../base/errors.js';

export const FORMAT = 1;
export const MANIFEST = 'manifest.json';
export const TABLES = 'tables.gz';
export const STORAGE = 'storage/';

/** No part begins with a dot, so a path cannot leave the backup or the storage. */
const PATH = /^(tables\.gz|storage(\/[^./\\][^/\\]*)+)$/;

const SHAPE = z.object({
  format: z.literal(FORMAT),
  swathVersion: z.string(),
  createdAt: z.string(),
  /** The rows of each table. */
  tables: z.record(z.string(), z.number()),
  /** The SHA-256 of every other file of the backup, by its path. */
  files: z.record(z.string().regex(PATH), z.string()),
});

export type Manifest = z.infer<typeof SHAPE>;

export async function checksumOf(file: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(file)) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

/** The manifest of a backup whose files are all there and unchanged. */
export async function verifyBackup(folder: string): Promise<Manifest> {
  const found = await readFile(join(folder, MANIFEST), 'utf8')
    .then((text) => JSON.parse(text) as { format?: number } | null)
    .catch(() => null);
  if (!found)
    throw badInput(`"${folder}" has no readable ${MANIFEST}. Give a folder that "swath backup" made.`);
  if (Number(found.format) > FORMAT) {
    throw unsupported(
      `This backup has format ${found.format}, and this Swath reads ${FORMAT}. Upgrade Swath.`,
    );
  }
  const { data: manifest } = SHAPE.safeParse(found);
  if (!manifest?.files[TABLES])
    throw badSource(`The ${MANIFEST} in "${folder}" is damaged. Use another backup.`);

  for (const [path, checksum] of Object.entries(manifest.files)) {
    if ((await checksumOf(join(folder, path)).catch(() => null)) === checksum) continue;
    throw badSource(`"${path}" in the backup is missing or has changed. Nothing was restored.`);
  }
  return manifest;
}
