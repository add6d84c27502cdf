import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

/** A loopback server of `files` that answers ranges and lists its requests. It ends with the test. `intercept` answers in its place by giving true. */
export async function mockSource(files: Record<string, Uint8Array> = {}) {
  const mock = {
    url: '',
    files,
    requests: [] as string[],
    intercept: (() => false) as (request: IncomingMessage, response: ServerResponse) => unknown,
  };
  const server = createServer((request, response) => {
    mock.requests.push(request.url!);
    if (mock.intercept(request, response)) return;
    const body = files[request.url!];
    if (!body) return void response.writeHead(404).end();
    const [start, last] =
      /bytes=(\d+)-(\d+)/
        .exec(request.headers.range ?? '')
        ?.slice(1)
        .map(Number) ?? [];
    if (start === undefined) return void response.end(body);
    const part = body.subarray(start, last + 1);
    response
      .writeHead(206, {
        'content-range': `bytes ${start}-${start + part.length - 1}/${body.length}`,
        etag: `"${body.at(-1)}-${body.length}"`,
      })
      .end(part);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  mock.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return mock;
}
