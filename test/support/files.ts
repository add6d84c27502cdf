import { existsSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const made: string[] = [];

/** An empty folder, removed when the test file ends. */
export function scratch() {
  made.push(realpathSync(mkdtempSync(join(tmpdir(), 'swath-test-'))));
  return made.at(-1)!;
}

export function removeScratch() {
  for (const folder of made.splice(0)) rmSync(folder, { recursive: true, force: true });
}

/** A file of the real test material beside the checkout, such as `data/imagery`. For full tests only. */
export function shared(path: string) {
  const file = resolve(import.meta.dirname, '../../../shared', path);
  if (!existsSync(file)) throw new Error(`The full tests need ${file}.`);
  return file;
}
