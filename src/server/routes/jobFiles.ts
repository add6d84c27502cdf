import { pipeline } from 'node:stream/promises';
import { Router } from 'express';
import { notFound } from '../../base/errors.js';
import type { Blob } from '../../blob/blob.js';
import type { Sources } from '../../blob/sources.js';
import type { Jobs } from '../../jobs/jobs.js';
import { scopeOf } from '../part.js';

const CHUNK_BYTES = 4 * 2 ** 20;

async function* slice(blob: Blob, start: number, end: number): AsyncGenerator<Buffer> {
  for (let at = start; at < end; at += CHUNK_BYTES) yield blob.read(at, Math.min(CHUNK_BYTES, end - at));
}

/** A job's files, by byte range too, so that GDAL can read an exported COG where it lies. */
export function jobFileRoutes(jobs: Jobs, sources: Sources): Router {
  return Router().get('/files/:job/*name', async (request, response) => {
    const job = await jobs.get(request.params.job, scopeOf(response).caller);
    const name = request.params.name.join('/');
    const file = job.report.files?.find((one) => one.name === name);
    if (!file) throw notFound(`The job has no file "${name}". Its field "files" lists them.`);
    const blob = await sources.open(file.path);

    const ranges = request.range(blob.size, { combine: true });
    if (ranges === -1) return void response.status(416).set('Content-Range', `bytes */${blob.size}`).end();
    const range = typeof ranges === 'object' && ranges.length === 1 ? ranges[0] : undefined;
    const { start, end } = range ?? { start: 0, end: blob.size - 1 };
    if (range) response.status(206).set('Content-Range', `bytes ${start}-${end}/${blob.size}`);
    response.attachment(name).set({
      'Accept-Ranges': 'bytes',
      'Content-Length': String(end + 1 - start),
      'Cache-Control': 'private, no-transform',
    });
    if (request.method === 'HEAD') response.end();
    else await pipeline(slice(blob, start, end + 1), response);
  });
}
