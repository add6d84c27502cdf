import { existsSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { deliveryFiles, type Acquisition } from './delivery.js';
import { parcelFeatures } from './parcels.js';
import { layOutParcels, paintTown } from './town.js';

/** Raise it when the scene changes, so that a data folder gets the new one. */
const EDITION = 'v1';

/** By folder. The first can be read at once, and the second must be ordered. */
const ACQUISITIONS: Record<string, Acquisition> = {
  served: { id: 'SYNTHETIC-SPRING', acquiredAt: '2024-10-05T01:05:00Z', sunElevation: 52, isSummer: false },
  archive: { id: 'SYNTHETIC-SUMMER', acquiredAt: '2025-01-18T01:10:00Z', sunElevation: 60, isSummer: true },
};

/** Generates the synthetic sample in `folder`, unless it is there, and gives the places to serve. */
export async function writeSample(folder: string): Promise<{ paths: string[]; archive: string[] }> {
  const [whole, partial] = [join(folder, EDITION), join(folder, `${process.pid}.partial`)];
  if (!existsSync(whole)) {
    const canvas = paintTown(layOutParcels());
    const files = Object.entries(ACQUISITIONS).flatMap(([place, acquisition]) =>
      deliveryFiles(canvas, acquisition).map(([name, content]) => [join(place, name), content] as const),
    );
    files.push([
      join('served', 'synthetic-parcels.geojson'),
      JSON.stringify({ type: 'FeatureCollection', features: parcelFeatures() }),
    ]);
    await rm(folder, { recursive: true, force: true });
    for (const [name, content] of files) {
      await mkdir(dirname(join(partial, name)), { recursive: true });
      await writeFile(join(partial, name), await content);
    }
    await rename(partial, whole);
  }
  return { paths: [join(whole, 'served')], archive: [join(whole, 'archive')] };
}
