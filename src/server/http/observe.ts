import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { RequestHandler, Response } from 'express';
import { Histogram } from 'prom-client';
import type { RequestScope } from '../../api/context.js';
import type { Core } from '../part.js';
import type { Trace } from '../publicError.js';

/** The status that proxies log for a client that left. */
const CLIENT_LEFT = 499;

/** A proxy's id is kept, so that its log and ours can be joined. */
export function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && /^[\w.:=-]{1,100}$/.test(given) ? given : randomUUID();
}

export function traceOf(response: Response): Trace {
  return response.locals.trace as Trace;
}

/** Gives each request an id, and at its end a log line and a latency sample. */
export function observe({ log, metrics }: Core): RequestHandler {
  const latency = new Histogram({
    name: 'swath_request_duration_seconds',
    help: 'The time from a request to the end of its answer.',
    labelNames: ['route', 'status'],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.25, 1, 5, 30, 120],
    registers: [metrics],
  });

  return (request, response, next) => {
    const began = performance.now();
    const requestId = requestIdOf(request);
    // The query string is never logged: it may hold a signature.
    const { method, path } = request;
    response.locals.trace = { log, requestId } satisfies Trace;
    response.setHeader('x-request-id', requestId);

    response.on('close', () => {
      const ms = performance.now() - began;
      const status = response.writableEnded ? response.statusCode : CLIENT_LEFT;
      const route = request.route ? `/${path.split('/', 2)[1].toLowerCase()}` : 'other';
      latency.observe({ route, status }, ms / 1000);

      // A map asks for hundreds of tiles a second and abandons many, and probes never stop.
      const routine = method === 'GET' && route !== '/graphql' && (status < 400 || status === CLIENT_LEFT);
      const level = routine || route === '/readyz' ? 'debug' : 'info';
      if (!log.isLevelEnabled(level)) return;
      const { scope, operation } = response.locals as { scope?: RequestScope; operation?: string };
      const user = scope?.caller.id ?? undefined;
      log[level]({ requestId, method, path, operation, user, status, ms: Math.round(ms) }, 'request');
    });
    next();
  };
}
