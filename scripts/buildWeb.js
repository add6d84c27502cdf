// Bundles GraphiQL and the viewer into dist/web, so that neither needs a CDN.
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const PAGES = ['graphiql', 'viewer'];
const STAMP = 'dist/web/.sources';

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.includes('.') && !file.includes('generated'))
    .map((file) => `${folder}/${file}`)
    .sort();

function fingerprint() {
  const hash = createHash('sha256');
  const files = [
    ...filesIn('src/web'),
    ...filesIn('schema/operations'),
    'package-lock.json',
    import.meta.filename,
  ];
  for (const file of files.filter(existsSync)) hash.update(readFileSync(file));
  return hash.digest('hex');
}

/** The bundled packages' terms ask that their notices go with them. */
function licences(inputs) {
  const folders = new Set(inputs.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
  });
  return notices.join(`\n${'-'.repeat(80)}\n`);
}

export async function buildWeb() {
  const sources = fingerprint();
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === sources) return;

  rmSync('dist/web', { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints: Object.fromEntries(PAGES.map((page) => [page, `src/web/${page}/main.tsx`])),
    outdir: 'dist/web',
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    loader: { '.graphql': 'text', '.woff2': 'file' },
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
  });
  for (const page of PAGES) copyFileSync(`src/web/${page}/index.html`, `dist/web/${page}.html`);
  copyFileSync('src/web/icon.svg', 'dist/web/icon.svg');
  writeFileSync('dist/web/LICENSES.txt', licences(Object.keys(metafile.inputs)));
  writeFileSync(STAMP, sources);
}
