// Installs and builds whatever is missing or stale, so that a fresh clone needs only Node.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  console.log('Installing dependencies...');
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error', {
    stdio: 'inherit',
  });
}

const built = modified('dist/.built');
const changed = (folder) =>
  readdirSync(folder, { recursive: true }).some(
    (file) => !file.includes('generated') && modified(`${folder}/${file}`) > built,
  );
if (changed('src') || changed('schema/operations')) await import('./build.js');
