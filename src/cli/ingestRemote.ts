import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { request, type IncomingMessage } from 'node:http';
import { request as secureRequest } from 'node:https';
import { basename, dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { ZipFile } from 'yazl';
import { messageOf, SwathError, type ErrorCode } from '../base/errors.js';
import { extensionOf, isSidecarOf } from '../vector/ingest/file.js';
import type { IngestSummary } from '../vector/ingest/summary.js';
import type { Destination, Follower } from './ingestFiles.js';

const JOB = '{ id state progress error errorCode result events { event note } }';
const START = `mutation ($path: String!, $index: String, $mapping: String) {
  job: ingestVectors(path: $path, index: $index, mapping: $mapping) ${JOB} }`;
/** The upload's share of the progress. */
const SENDING = 0.1;

type Body = AsyncIterable<Uint8Array> | string;
type Post = <Answer>(route: string, type: string, body: Body) => Promise<Answer>;

interface JobView {
  id: string;
  state: string;
  progress: number;
  error: string | null;
  errorCode: ErrorCode | null;
  result: IngestSummary | null;
  events: { event: string; note: string }[];
}

interface Reply {
  errors?: { message: string; extensions: { code: ErrorCode } }[];
}

/** Over node:http, since `fetch` holds on to a body that it has streamed. */
function poster(url: string, token?: string): Post {
  return async <Answer>(route: string, type: string, body: Body) => {
    let reply: Reply;
    try {
      const headers = { 'content-type': type, ...(token && { authorization: `Bearer ${token}` }) };
      const sending = (url.startsWith('https:') ? secureRequest : request)(url + route, {
        method: 'POST',
        headers,
      });
      const source = Readable.from(body).on('error', (error) => sending.destroy(error));
      source.pipe(sending);
      const [response] = (await once(sending, 'response')) as [IncomingMessage];
      sending.on('error', () => {});
      reply = JSON.parse(await text(response)) as Reply;
      if (!sending.writableEnded) sending.destroy();
    } catch (error) {
      throw new SwathError('UNAVAILABLE', `No Swath answered at ${url}: ${messageOf(error)}.`);
    }
    if (reply.errors) throw new SwathError(reply.errors[0].extensions.code, reply.errors[0].message);
    return reply as Answer;
  };
}

/** The server that holds a data folder, if it is alive: one that was killed leaves its address behind. */
export async function runningAt(data: string): Promise<string | undefined> {
  try {
    const { url, pid } = JSON.parse(await readFile(join(data, 'server.json'), 'utf8')) as {
      url: string;
      pid: number;
    };
    process.kill(pid, 0);
    return (await fetch(`${url}/healthz`)).ok ? url : undefined;
  } catch {
    return undefined;
  }
}

/** A `.shp` travels with its sidecars, as a ZIP under its own name. */
async function* bytesOf(file: string, { progress, signal }: Follower): AsyncGenerator<Buffer> {
  const isShapefile = extensionOf(file) === 'shp';
  const sidecars = isShapefile
    ? (await readdir(dirname(file))).filter((name) => isSidecarOf(basename(file), name))
    : [];
  const files = [file, ...sidecars.map((name) => join(dirname(file), name))];
  const size = (await Promise.all(files.map((one) => stat(one)))).reduce((sum, one) => sum + one.size, 0);
  const open = (one: string): Readable => createReadStream(one, { highWaterMark: 2 ** 20 });
  function zipped(): Readable {
    const zip = new ZipFile();
    const output = zip.outputStream as Readable;
    for (const one of files)
      zip.addReadStream(
        open(one).on('error', (error) => output.destroy(error)),
        basename(one),
        { compress: false },
      );
    zip.end();
    return output;
  }
  let sent = 0;
  for await (const chunk of (isShapefile ? zipped() : open(file)) as AsyncIterable<Buffer>) {
    signal.throwIfAborted();
    progress(SENDING * Math.min(1, (sent += chunk.length) / size));
    yield chunk;
  }
}

/** Uploads each file to a server, and follows its job. */
export function remoteDestination(url: string, token?: string): Destination {
  const post = poster(url.replace(/\/(graphql\/?)?$/, ''), token);
  async function ask(query: string, variables: object): Promise<JobView> {
    const body = JSON.stringify({ query, variables });
    return (await post<{ data: { job: JobView } }>('/graphql', 'application/json', body)).data.job;
  }
  return {
    async ingest(file, settings, follower) {
      const route = `/uploads?name=${encodeURIComponent(basename(file))}`;
      const { path } = await post<{ path: string }>(
        route,
        'application/octet-stream',
        bytesOf(file, follower),
      );
      let job = await ask(START, { ...settings, path });
      for (
        let wait = 20;
        job.state === 'PENDING' || job.state === 'RUNNING';
        wait = Math.min(wait * 1.5, 250)
      ) {
        follower.progress(SENDING + (1 - SENDING) * job.progress);
        await sleep(wait);
        const [operation, field] = follower.signal.aborted ? ['mutation', 'cancelJob'] : ['query', 'job'];
        job = await ask(`${operation} ($id: ID!) { job: ${field}(id: $id) ${JOB} }`, { id: job.id });
      }
      for (const { event, note } of job.events) if (event === 'warning') follower.warn(note);
      if (!job.result)
        throw new SwathError(job.errorCode ?? 'UNAVAILABLE', job.error ?? 'The job was canceled.');
      return job.result;
    },
    close: () => Promise.resolve(),
  };
}
