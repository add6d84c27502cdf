// Bundles and serves the page: npm run example:client
import { context } from 'esbuild';

const folder = import.meta.dirname;
const bundler = await context({
  entryPoints: [`${folder}/main.ts`],
  outdir: folder,
  bundle: true,
  format: 'esm',
  write: false,
});
const { port } = await bundler.serve({
  host: '127.0.0.1',
  port: Number(process.env.PORT ?? 4200),
  servedir: folder,
});
console.log(`The page is at http://127.0.0.1:${port}/`);
