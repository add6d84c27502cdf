import type { ErrorRequestHandler, Response } from 'express';
import { badInput, messageOf } from '../../base/errors.js';
import { publicError, type PublicError } from '../publicError.js';
import { traceOf } from './observe.js';

const STATUS: Record<PublicError['extensions']['code'], number> = {
  BAD_USER_INPUT: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  NOT_ORDERED: 409,
  LIMIT_EXCEEDED: 413,
  UNSUPPORTED: 422,
  BAD_SOURCE: 422,
  INTERNAL_SERVER_ERROR: 500,
  UNAVAILABLE: 503,
};

const STATUS_OF_LIMIT: Record<string, number> = { requestsPerMinute: 429, requestSeconds: 504 };

/** What a route may have said of the body that it meant to send. */
const BODY_HEADERS = ['type', 'length', 'range', 'disposition', 'encoding'].map((name) => `content-${name}`);

/** The status and headers that go with an error. */
export function headOf({ extensions }: PublicError): { status: number; headers: Record<string, string> } {
  const status = STATUS_OF_LIMIT[String(extensions.limit)] ?? STATUS[extensions.code];
  const headers: Record<string, string> = { 'cache-control': 'no-store' };
  if (status === 401) headers['www-authenticate'] = 'Bearer';
  if (status === 429 || status === 503) headers['retry-after'] = String(Number(extensions.retryAfter ?? 1));
  return { status, headers };
}

export function sendError(response: Response, error: unknown, status?: number): void {
  // The time limit has answered already, or the client has left: what follows from that is no fault.
  if (response.writableEnded || response.req.readableAborted) return void response.end();
  const shown = publicError(error, traceOf(response));
  // Cutting the connection is the only way to say that a download is not whole.
  if (response.headersSent) return void response.destroy();

  const head = headOf(shown);
  for (const name of [...BODY_HEADERS, 'etag']) response.removeHeader(name);
  response.status(status ?? head.status).set(head.headers);
  response.json({ errors: [shown] });
}

/** Express and its body parser mark the client's mistakes, such as broken JSON, with a status. */
function clientStatus(error: unknown): number | undefined {
  const status = error instanceof Error && 'status' in error ? Number(error.status) : NaN;
  return status >= 400 && status < 500 ? status : undefined;
}

// Express knows an error handler by its four parameters.
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export const answerErrors: ErrorRequestHandler = (error: unknown, _request, response, _next) => {
  const status = clientStatus(error);
  sendError(response, status ? badInput(`The request cannot be read: ${messageOf(error)}.`) : error, status);
};
