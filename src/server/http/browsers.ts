import type { Request, RequestHandler } from 'express';
import type { Gate } from '../access/gate.js';
import { SIGNATURE } from '../access/signatures.js';

const EXPOSED = 'accept-ranges, content-disposition, content-range, etag, retry-after, x-request-id';

export function isSigned(request: Request): boolean {
  return request.path !== '/graphql' && request.query[SIGNATURE] !== undefined;
}

/** Checks Host and Origin, and answers CORS for the origins that pass. */
export function admitBrowsers({ origins, signatures }: Gate): RequestHandler {
  return (request, response, next) => {
    const { headers } = request;
    origins.checkHost(headers);
    response.setHeader('x-content-type-options', 'nosniff');
    response.setHeader('vary', 'origin');
    if (headers.origin === undefined) return next();

    // A signed URL is its own permission, for a map on any site.
    if (!(signatures && isSigned(request))) origins.checkOrigin(headers);
    response.setHeader('access-control-allow-origin', headers.origin);
    response.setHeader('access-control-expose-headers', EXPOSED);
    if (request.method !== 'OPTIONS') return next();

    response.set({
      'access-control-allow-methods': 'GET, HEAD, POST',
      'access-control-allow-headers': headers['access-control-request-headers'] ?? '',
      'access-control-max-age': '7200',
    });
    response.status(204).end();
  };
}
