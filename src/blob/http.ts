import { setTimeout as sleep } from 'node:timers/promises';
import { badSource, messageOf, SwathError } from '../base/errors.js';
import { changedWhileRead, HEAD_BYTES, type Transport } from './blob.js';

const ATTEMPTS = 3;
const REDIRECTS = 5;

export interface HttpRules {
  /** Throws for an address that may not be fetched. Every redirect passes through it before it is followed. */
  check(url: string): void;
  timeoutMs: number;
}

/** An address without its query, which may hold a key. */
function shown(url: string): string {
  return url.split('?')[0];
}

async function follow(url: string, rules: HttpRules, init: RequestInit): Promise<Response> {
  for (let hop = 0, next = url; hop <= REDIRECTS; hop++) {
    rules.check(next);
    const response = await fetch(next, { ...init, redirect: 'manual' });
    const target = response.status >= 300 && response.status < 400 ? response.headers.get('location') : null;
    if (target === null) return response;
    await response.body?.cancel();
    next = new URL(target, next).href;
  }
  throw badSource(`${shown(url)} redirects more than ${REDIRECTS} times.`);
}

/** The first `limit` bytes of a body; the rest is never fetched. */
async function bodyUpTo(response: Response, limit: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    chunks.push(chunk);
    length += chunk.length;
    if (length > limit) break;
  }
  return Buffer.concat(chunks, Math.min(length, limit));
}

/** A GET of at most `limit` bytes, tried again after a time-out, a broken connection, a 429 or a 5xx. Null for a 404. */
export async function httpGet(
  url: string,
  rules: HttpRules,
  limit: number,
  headers: Record<string, string> = {},
): Promise<{ response: Response; body: Buffer } | null> {
  let failure = '';
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    if (attempt > 0) await sleep(100 * 3 ** (attempt - 1));
    try {
      const response = await follow(url, rules, { headers, signal: AbortSignal.timeout(rules.timeoutMs) });
      if (response.ok) return { response, body: await bodyUpTo(response, limit) };
      await response.body?.cancel();
      if (response.status === 404 || response.status === 410) return null;
      failure = `answered ${response.status}`;
      if (response.status < 500 && response.status !== 429) break;
    } catch (error) {
      if (error instanceof SwathError) throw error;
      const timedOut = error instanceof Error && error.name === 'TimeoutError';
      failure = timedOut
        ? `timed out after ${rules.timeoutMs / 1000} s`
        : `could not be reached (${messageOf((error as Error).cause ?? error)})`;
    }
  }
  throw badSource(`${shown(url)} ${failure}. Check the source, and try again.`);
}

function describe({ headers }: Response): { size: number; version: string } {
  const size = Number(headers.get('content-range')?.split('/')[1] ?? headers.get('content-length') ?? NaN);
  return { size, version: `${size}-${headers.get('etag') ?? headers.get('last-modified') ?? ''}` };
}

export function httpTransport(rules: HttpRules): Transport {
  const getRange = (url: string, offset: number, length: number): ReturnType<typeof httpGet> =>
    httpGet(url, rules, length, {
      range: `bytes=${offset}-${offset + length - 1}`,
      'accept-encoding': 'identity',
    });

  return {
    async stat(url) {
      const reply = await getRange(url, 0, HEAD_BYTES);
      if (!reply) return null;
      const { size, version } = describe(reply.response);
      if (Number.isFinite(size)) return { size, version, head: reply.body };
      if (reply.body.length < HEAD_BYTES) return { size: reply.body.length, version, head: reply.body };
      throw badSource(
        `${shown(url)} does not say how large it is. Serve it from a server that answers range requests.`,
      );
    },

    async read(blob, offset, length) {
      const reply = await getRange(blob.address, offset, length);
      if (!reply || describe(reply.response).version !== blob.version) throw changedWhileRead(blob);
      if (reply.response.status !== 206 && offset > 0) {
        throw badSource(
          `The server of ${shown(blob.address)} does not answer range requests. Use one that does, or copy the file here.`,
        );
      }
      return reply.body;
    },

    async *stream(blob) {
      const stalled = new AbortController();
      // Only waiting for the source counts: a slow reader may take as long as it likes.
      async function timed<T>(waiting: Promise<T>): Promise<T> {
        const timer = setTimeout(() => stalled.abort(), rules.timeoutMs);
        try {
          return await waiting;
        } catch (error) {
          throw error instanceof SwathError
            ? error
            : badSource(`${shown(blob.address)} stopped answering. Check the source, and try again.`);
        } finally {
          clearTimeout(timer);
        }
      }
      try {
        const response = await timed(follow(blob.address, rules, { signal: stalled.signal }));
        if (!response.ok || !response.body)
          throw badSource(`${shown(blob.address)} answered ${response.status}.`);
        const reader = (response.body as ReadableStream<Uint8Array>).getReader();
        for (let next = await timed(reader.read()); !next.done; next = await timed(reader.read()))
          yield next.value;
      } finally {
        stalled.abort();
      }
    },
  };
}
