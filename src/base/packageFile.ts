import { fileURLToPath } from 'node:url';

/** The path of a file in Swath's own package, such as `dist/raster/worker.js`; the same from src/ and dist/. */
export function packageFile(relative: string): string {
  return fileURLToPath(new URL(`../../${relative}`, import.meta.url));
}
