import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { defaultLimits } from '../../../src/base/limit.js';
import { Sources } from '../../../src/blob/sources.js';
import { JOB_LIMITS } from '../../../src/jobs/limits.js';
import { readItems } from '../../../src/vector/ingest/read.js';
import { conclude } from '../../../src/vector/ingest/summary.js';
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
  const warn = (note: string) => void warnings.add(note);
  const [request, allLimits] = [
    { location, mapping },
    { ...defaultLimits(JOB_LIMITS), ...limits },
  ];
  const reading = readItems({ request, sources, limits: allLimits, now: Date.now(), warn, progress() {} });
  for (let next = await reading.next(); ; next = await reading.next()) {
    if (!next.done) items.push(...next.value);
    else {
      const [geometries, attributes] = [
        items.map((item) => item.geometry),
        items.map((item) => item.attributes),
      ];
      return {
        ...conclude([next.value], 'it', warn),
        items,
        geometries,
        attributes,
        warnings: [...warnings].join('\n'),
      };
    }
  }
}

/** Saves the files, and reads the first as an ingest does. */
export function read(files: Files, mapping?: string, limits = {}) {
  return readPath(join(writeFiles(files), Object.keys(files)[0]), mapping, limits);
}
