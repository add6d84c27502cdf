// Compiles src/ to dist/, file by file, and bundles the pages. Types are checked by `npm run check`.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { buildWeb } from './buildWeb.js';

const entryPoints = readdirSync('src', { recursive: true })
  .filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts') && !/^web[\\/]/.test(file))
  .map((file) => `src/${file}`);

mkdirSync('dist', { recursive: true });
for (const entry of readdirSync('dist')) if (entry !== 'web') rmSync(`dist/${entry}`, { recursive: true });
await Promise.all([
  build({
    entryPoints,
    outdir: 'dist',
    outbase: 'src',
    format: 'esm',
    target: 'node20',
    logLevel: 'warning',
  }),
  buildWeb(),
]);
writeFileSync('dist/.built', '');
