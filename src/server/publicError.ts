import type { Logger } from 'pino';
import { SwathError, systemCode, type ErrorCode } from '../base/errors.js';

/** An error as a client sees it, from GraphQL or from a route. */
export interface PublicError {
  message: string;
  extensions: { code: ErrorCode | 'INTERNAL_SERVER_ERROR'; [detail: string]: unknown };
}

/** Where a fault is logged, and the id that leads from the answer to that line. */
export interface Trace {
  log: Logger;
  requestId: string;
}

/** Messages quote their input, which may be megabytes long. The cause and the remedy come last. */
export function shorten(message: string): string {
  return message.length <= 2000 ? message : `${message.slice(0, 1000)} ... ${message.slice(-900)}`;
}

export function publicError(error: unknown, { log, requestId }: Trace): PublicError {
  if (error instanceof SwathError) {
    return { message: shorten(error.message), extensions: { ...error.details, code: error.code } };
  }
  const cause = systemCode(error);
  if (cause === 'ERR_STREAM_PREMATURE_CLOSE' || (error instanceof Error && error.name === 'AbortError')) {
    return { message: 'The request was cancelled.', extensions: { code: 'UNAVAILABLE' } };
  }
  log.error({ err: error, requestId }, 'request failed');
  if (cause === 'ENOSPC' || cause === 'EDQUOT') {
    return {
      message: "The server's disk is full. Free space and try again.",
      extensions: { code: 'UNAVAILABLE' },
    };
  }
  return {
    message: `Swath failed unexpectedly. Its log has the cause, under the request id ${requestId}.`,
    extensions: { code: 'INTERNAL_SERVER_ERROR', requestId },
  };
}
