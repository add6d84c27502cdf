import { notFound } from '../base/errors.js';
import { fileName } from '../blob/blob.js';
import type { Sources } from '../blob/sources.js';
import type { Storage } from '../blob/storage.js';
import type { JobFile, Work } from './job.js';

/** The files under a location, or the file at it, named from there. */
export async function filesUnder(location: string, sources: Sources): Promise<JobFile[]> {
  const folder = location.replace(/[\\/]$/, '');
  return (await sources.list(folder)).files.map(({ location: path, size }) => {
    const isInside = path.startsWith(folder) && path !== folder;
    return {
      path,
      size,
      name: isInside ? path.slice(folder.length + 1).replaceAll('\\', '/') : fileName(path),
    };
  });
}

/** Copies what is at a location into a `swath://` folder. Each file appears whole. */
export async function copyFiles(
  from: string,
  to: string,
  { sources, storage }: { sources: Sources; storage: Storage },
  work: Pick<Work, 'signal' | 'progress'>,
): Promise<JobFile[]> {
  const files = await filesUnder(from, sources);
  if (files.length === 0) throw notFound(`There are no files at "${from}".`);
  const copies: JobFile[] = [];
  for (const { name, path: original } of files) {
    const path = `${to}/${name}`;
    copies.push({
      name,
      path,
      size: await storage.write(path, (await sources.open(original)).stream(), work.signal),
    });
    work.progress(copies.length / files.length);
  }
  return copies;
}
