// `npm run bench` runs every benchmark and prints the tables of docs/performance.md; `npm run bench -- tiles` runs one.
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { createBench } from './harness.js';

const ALL = ['tiles', 'exports', 'zones', 'serving', 'vectors', 'ingest', 'forest'];

const chosen = process.argv.length > 2 ? process.argv.slice(2) : ALL;
execFileSync('bash', ['scripts/install-peers.sh', 'cgi-mapserver', 'lighttpd'], { stdio: 'inherit' });

const bench = createBench();
for (const name of chosen) {
  try {
    await (await import(`./${name}.js`)).default(bench);
  } finally {
    await bench.cleanUp();
  }
}
console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}\n\n${bench.tables()}`);
