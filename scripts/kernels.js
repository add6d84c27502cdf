// Compiles assembly/ to data/kernels.wasm, or with --check fails when that is stale. It is kept in git so that a build needs no compiler.
import { readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const FILE = 'data/kernels.wasm';
const FLAGS = [
  '--outFile',
  FILE,
  '-O3',
  '--runtime',
  'stub',
  '--enable',
  'simd',
  '--noAssert',
  '--initialMemory',
  '1',
];

let compiled;
const { error, stderr } = await asc.main(['assembly/index.ts', ...FLAGS], {
  writeFile: (_name, bytes) => void (compiled = bytes),
});
if (error) {
  console.error(stderr.toString());
  process.exit(1);
} else if (!process.argv.includes('--check')) {
  writeFileSync(FILE, compiled);
} else if (!readFileSync(FILE).equals(compiled)) {
  console.error(`${FILE} is stale. Run: npm run kernels`);
  process.exit(1);
}
