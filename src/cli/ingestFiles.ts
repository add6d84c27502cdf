import { access, constants, readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { notFound, SwathError } from '../base/errors.js';
import { resolveOptions } from '../server/resolveOptions.js';
import { decodeText } from '../vector/ingest/encoding.js';
import type { IngestSummary } from '../vector/ingest/summary.js';
import { remoteDestination, runningAt } from './ingestRemote.js';

export interface IngestFlags {
  index?: string;
  mapping?: string;
  url?: string;
  token?: string;
}

export interface Follower {
  signal: AbortSignal;
  progress: (fraction: number) => void;
  warn: (note: string) => void;
}

/** Where the items go: to a server, or straight to its store. */
export interface Destination {
  ingest(
    file: string,
    settings: { index?: string; mapping?: string },
    follower: Follower,
  ): Promise<IngestSummary>;
  close(): Promise<void>;
}

const BAR_WIDTH = 30;
const LISTED_ROWS = 10;
const CLEAR_LINE = '\r\x1b[K';

/** A file's text must not be able to command the terminal. */
const printable = (line: string): string => line.replace(/\p{Cc}/gu, ' ');

function showProgress(file: string, fraction: number): void {
  const bar = '█'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const line = `${bar} ${String(Math.floor(fraction * 100)).padStart(3)}% ${printable(basename(file))}`;
  if (process.stderr.isTTY)
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
}

function say(stream: NodeJS.WriteStream, file: string, line: string): void {
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
  stream.write(`${printable(`${file}: ${line}`)}\n`);
}

function report(file: string, { written, indices, rejected }: IngestSummary): void {
  // The first was in a warning.
  for (const { row, layer = '', reason } of rejected.slice(1, LISTED_ROWS))
    say(process.stderr, file, `${layer} row ${row}: ${reason}`.trim());
  const count = `${written.toLocaleString('en-US')} item${written === 1 ? '' : 's'}`;
  say(process.stdout, file, `wrote ${count}${written > 0 ? ` to ${indices.join(', ')}` : ''}`);
}

async function checkReadable(file: string): Promise<void> {
  const stats = await access(file, constants.R_OK).then(
    () => stat(file),
    () => undefined,
  );
  if (!stats?.isFile()) throw notFound(`There is no file "${file}" that can be read.`);
}

async function destinationOf({ url, token }: IngestFlags, settings: object): Promise<Destination> {
  const options = resolveOptions(settings);
  const server = url ?? (await runningAt(options.data));
  if (server) return remoteDestination(server, token);
  return (await import('./ingestLocal.js')).localDestination(options);
}

/** Whether every file was ingested. One that fails does not stop the others; Ctrl-C cancels the one under way. */
export async function ingestFiles(files: string[], flags: IngestFlags, settings: object): Promise<boolean> {
  for (const file of [...files, ...(flags.mapping ? [flags.mapping] : [])]) await checkReadable(file);
  const mapping = flags.mapping && decodeText(await readFile(flags.mapping), flags.mapping);
  const destination = await destinationOf(flags, settings);
  const interrupt = new AbortController();
  const { signal } = interrupt;
  process.once('SIGINT', () => interrupt.abort());
  let ingested = 0;
  try {
    for (const file of files) {
      const follower: Follower = {
        signal,
        progress: (fraction) => showProgress(file, fraction),
        warn: (note) => say(process.stderr, file, `warning: ${note}`),
      };
      try {
        report(file, await destination.ingest(file, { index: flags.index, mapping }, follower));
        ingested++;
      } catch (error) {
        if (!(error instanceof SwathError) && !signal.aborted) throw error;
        say(process.stderr, file, signal.aborted ? 'canceled' : (error as SwathError).message);
      }
      if (signal.aborted) break;
    }
  } finally {
    await destination.close();
  }
  return ingested === files.length;
}
