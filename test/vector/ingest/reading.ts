import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { defaultLimits } from '../../../src/base/limit.js';
import { Sources } from '../../../src/blob/sources.js';
import { JOB_LIMITS } from '../../../src/jobs/limits.js';
import { readItems } from '../../../src/vector/ingest/read.js';
import type { Item } from '../../../src/vector/item.js';
import { scratch } from '../../support/files.js';
import type { Files } from './shapefiles.js';

export function writeFiles(files: Files, folder = scratch()) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export async function readPath(location: string, mapping?: string, limits = {}) {
  const sources = new Sources({ roots: [dirname(location)], allowed: [], internal: [], storage: '/nowhere' });
  const [items, warnings] = [[] as Item[], new Set<string>()];
  const reporter = { warn: (note: string) => void warnings.add(note), progress() {} };
  const reading = readItems(
    { location, mapping },
    sources,
    { ...defaultLimits(JOB_LIMITS), ...limits },
    reporter,
  );
  for (let next = await reading.next(); ; next = await reading.next()) {
    if (!next.done) items.push(...next.value);
    else {
      const [geometries, attributes] = [
        items.map((item) => item.geometry),
        items.map((item) => item.attributes),
      ];
      return { ...next.value, items, geometries, attributes, warnings: [...warnings].join('\n') };
    }
  }
}

/** Saves the files, and reads the first as an ingest does. */
export function read(files: Files, mapping?: string, limits = {}) {
  return readPath(join(writeFiles(files), Object.keys(files)[0]), mapping, limits);
}
