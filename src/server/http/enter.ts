import type { Request, RequestHandler, Response } from 'express';
import type { RequestScope } from '../../api/context.js';
import type { Caller } from '../../base/caller.js';
import type { Gate } from '../access/gate.js';
import { requireScope } from '../access/scopes.js';
import { startDeadline } from '../deadline.js';
import type { Limits } from '../limits.js';
import { isSigned } from './browsers.js';
import { sendError } from './errors.js';

const reads = ({ method }: Request): boolean => method === 'GET' || method === 'HEAD';

async function callerOf(gate: Gate, request: Request, takesSignature: boolean): Promise<Caller> {
  if (gate.signatures && takesSignature && reads(request) && isSigned(request)) {
    const query = new URLSearchParams(request.url.slice(request.url.indexOf('?')));
    return gate.signatures.verify(request.path, query);
  }
  return (await gate.identify(request.headers.authorization)).caller;
}

/** Marks a request that writes. The time limit aborts its work, but only its outcome may answer it. */
export function awaitOutcome(response: Response): void {
  response.locals.writes = true;
}

/**
 * Finds the caller, admits the request and sets its scope. On a route, the method says which scope it needs;
 * in GraphQL the operation does, later.
 */
export function enter(gate: Gate, limits: Limits, kind: 'graphql' | 'route'): RequestHandler {
  return async (request, response, next) => {
    const caller = await callerOf(gate, request, kind === 'route');
    if (kind === 'route') requireScope(caller, reads(request) ? 'read' : 'write', `${request.method} here`);
    // The client left while its token was checked, so no `close` will come.
    if (response.destroyed) return;

    const leave = gate.admission.enter(caller.id ?? request.socket.remoteAddress ?? '');
    const work = new AbortController();
    // An upload takes as long as its sender's line does.
    const timed = kind === 'graphql' || reads(request);
    const deadline = !timed
      ? undefined
      : startDeadline(limits, (error) => {
          if (response.headersSent) return;
          work.abort(error);
          // The handler may yet write to the ended response, which is reported as an event.
          if (!response.locals.writes)
            sendError(
              response.on('error', () => {}),
              error,
            );
        });
    response.on('close', () => {
      leave();
      clearTimeout(deadline);
      if (!response.writableFinished) work.abort();
    });

    // Under another Express application, Swath's routes begin at its mount path.
    const link = gate.linker(`${request.protocol}://${request.host}${request.baseUrl}`, caller);
    response.locals.scope = { caller, signal: work.signal, link } satisfies RequestScope;
    next();
  };
}
