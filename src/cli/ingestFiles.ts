import { createReadStream } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ZipFile } from 'yazl';
import { notFound, SwathError } from '../base/errors.js';
import { decodeText } from '../vector/ingest/encoding.js';
import { extensionOf, stemOf } from '../vector/ingest/file.js';
import { SIDECARS } from '../vector/ingest/input.js';
import type { IngestSummary } from '../vector/ingest/summary.js';
import { connect, type Connection } from './ingestServer.js';

export interface IngestFlags {
  index?: string;
  mapping?: string;
  url?: string;
  token?: string;
}

interface JobView {
  id: string;
  state: string;
  progress: number;
  error: string | null;
  result: IngestSummary | null;
  events: { event: string; note: string }[];
}

const JOB = '{ id state progress error result events { event note } }';
const START = `mutation ($path: String!, $index: String, $mapping: String) {
  job: ingestVectors(path: $path, index: $index, mapping: $mapping) ${JOB} }`;
const BAR_WIDTH = 30;
const LISTED_ROWS = 10;

/** Files' text must not be able to command the terminal. */
const printable = (line: string): string => line.replace(/\p{Cc}/gu, ' ');

function showProgress(label?: string, fraction = 0): void {
  if (!process.stderr.isTTY) return;
  const done = Math.round(Math.min(fraction, 1) * BAR_WIDTH);
  const bar = `${'█'.repeat(done).padEnd(BAR_WIDTH, '░')} ${String(Math.floor(fraction * 100)).padStart(3)}%`;
  process.stderr.write(`\r\x1b[K${label ? `${bar} ${printable(label)}` : ''}`);
}

async function sizeOf(file: string): Promise<number> {
  const stats = await stat(file).catch(() => undefined);
  if (!stats?.isFile()) throw notFound(`There is no file "${file}".`);
  return stats.size;
}

/** A `.shp` travels with its sidecars, as a ZIP under its own name. */
async function bytesOf(file: string): Promise<{ bytes: AsyncIterable<Buffer>; size: number }> {
  let size = await sizeOf(file);
  if (extensionOf(file) !== 'shp') return { bytes: createReadStream(file, { highWaterMark: 2 ** 20 }), size };
  const zip = new ZipFile();
  zip.addFile(file, basename(file), { compress: false });
  for (const name of await readdir(dirname(file))) {
    const isSidecar =
      SIDECARS.includes(extensionOf(name)) &&
      stemOf(name).toLowerCase() === stemOf(basename(file)).toLowerCase();
    if (!isSidecar) continue;
    size += await sizeOf(join(dirname(file), name));
    zip.addFile(join(dirname(file), name), name, { compress: false });
  }
  zip.end();
  return { bytes: zip.outputStream as AsyncIterable<Buffer>, size };
}

async function upload(file: string, server: Connection): Promise<string> {
  const { bytes, size } = await bytesOf(file);
  async function* counted(): AsyncGenerator<Buffer> {
    let sent = 0;
    for await (const chunk of bytes) {
      showProgress(`sending ${basename(file)}`, Math.min(1, (sent += chunk.length) / size));
      yield chunk;
    }
  }
  const route = `/uploads?name=${encodeURIComponent(basename(file))}`;
  return (await server.post<{ path: string }>(route, 'application/octet-stream', counted())).path;
}

async function ingestFile(
  file: string,
  options: object,
  server: Connection,
  interrupt: AbortSignal,
): Promise<JobView> {
  const ask = async (query: string, variables: object): Promise<JobView> =>
    (
      await server.post<{ data: { job: JobView } }>(
        '/graphql',
        'application/json',
        JSON.stringify({ query, variables }),
      )
    ).data.job;
  let job = await ask(START, { ...options, path: await upload(file, server) });
  for (let wait = 20; job.state === 'PENDING' || job.state === 'RUNNING'; wait = Math.min(wait * 1.5, 250)) {
    showProgress(`reading ${basename(file)}`, job.progress);
    await sleep(wait);
    const [operation, field] = interrupt.aborted ? ['mutation', 'cancelJob'] : ['query', 'job'];
    job = await ask(`${operation} ($id: ID!) { job: ${field}(id: $id) ${JOB} }`, { id: job.id });
  }
  return job;
}

function report(file: string, { result, error, events }: Pick<JobView, 'result' | 'error' | 'events'>): void {
  showProgress();
  const warn = (line: string): void => console.error(printable(`${file}: ${line}`));
  for (const { event, note } of events) if (event === 'warning') warn(`warning: ${note}`);
  if (!result) return warn(error ?? 'canceled; nothing was written.');
  for (const { row, layer, reason } of result.rejected.slice(1, LISTED_ROWS))
    warn(`${layer ?? ''} row ${row}: ${reason}`.trim());
  const where = result.indices.length > 0 ? ` to ${result.indices.join(', ')}` : '';
  console.log(
    printable(
      `${file}: wrote ${result.written.toLocaleString('en-US')} item${result.written === 1 ? '' : 's'}${where}`,
    ),
  );
}

/** Whether every file was ingested. One that fails does not stop the others; Ctrl-C cancels the one under way. */
export async function ingestFiles(files: string[], flags: IngestFlags, settings: object): Promise<boolean> {
  for (const file of [...files, ...(flags.mapping ? [flags.mapping] : [])]) await sizeOf(file);
  const mapping = flags.mapping && decodeText(await readFile(flags.mapping), flags.mapping);
  const server = await connect(flags, settings);
  const interrupt = new AbortController();
  process.once('SIGINT', () => interrupt.abort());
  let ingested = 0;
  try {
    for (const file of files) {
      if (interrupt.signal.aborted) break;
      const job = await ingestFile(file, { index: flags.index, mapping }, server, interrupt.signal).catch(
        (error: unknown) => {
          if (!(error instanceof SwathError)) throw error;
          return { result: null, error: error.message, events: [] };
        },
      );
      report(file, job);
      if (job.result) ingested++;
    }
  } finally {
    await server.close();
  }
  return ingested === files.length;
}
