import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { request, type IncomingMessage } from 'node:http';
import { request as secureRequest } from 'node:https';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { messageOf, SwathError, type ErrorCode } from '../base/errors.js';
import { resolveOptions } from '../server/resolveOptions.js';

export interface Connection {
  /** Sends a body to a route, and gives the JSON that it answers. */
  post<Answer>(
    route: string,
    type: string,
    body: AsyncIterable<Uint8Array | string> | string,
  ): Promise<Answer>;
  close(): Promise<void>;
}

interface Reply {
  errors?: { message: string; extensions: { code: ErrorCode } }[];
}

/** Over node:http, since `fetch` holds on to a body that it has streamed. */
function poster(url: string, token?: string): Connection['post'] {
  return async <Answer>(route: string, type: string, body: Parameters<Connection['post']>[2]) => {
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
async function runningAt(data: string): Promise<string | undefined> {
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

/** The server at `url`, else the one that holds the data folder, else one in this process. */
export async function connect(
  flags: { url?: string; token?: string },
  settings: object,
): Promise<Connection> {
  const options = resolveOptions({ ...settings, port: 0, logLevel: 'error' });
  const url = flags.url?.replace(/\/(graphql\/?)?$/, '') ?? (await runningAt(options.data));
  if (url) return { post: poster(url, flags.token), close: () => Promise.resolve() };
  const { startSwath } = await import('../server/swath.js');
  const swath = await startSwath(options);
  await swath.ready;
  return { post: poster(await swath.listen()), close: () => swath.close() };
}
