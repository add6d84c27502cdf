// Compiles src/ to dist/, file by file. Types are checked by `npm run check`.
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const entryPoints = readdirSync('src', { recursive: true })
  .filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts') && !/^web[\\/]/.test(file))
  .map((file) => `src/${file}`);

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints,
  outdir: 'dist',
  outbase: 'src',
  format: 'esm',
  target: 'node20',
  logLevel: 'warning',
});
writeFileSync('dist/.built', '');
