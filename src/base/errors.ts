export type ErrorCode =
  | 'BAD_USER_INPUT'
  | 'NOT_FOUND'
  | 'NOT_ORDERED'
  | 'UNSUPPORTED'
  | 'BAD_SOURCE'
  | 'LIMIT_EXCEEDED'
  | 'UNAUTHENTICATED'
  | 'FORBIDDEN'
  /** Not the request's fault, and worth another try: overload, a full disk, a lost database or thread. */
  | 'UNAVAILABLE';

/** An error that the user may see. Its message names the value, the cause and the remedy. */
export class SwathError extends Error {
  override name = 'SwathError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** Facts for programs, such as a position; they join `code` in a GraphQL error's extensions. */
    readonly details?: Record<string, unknown>,
  ) {
    super(message);
  }
}

export function badInput(message: string, details?: Record<string, unknown>): SwathError {
  return new SwathError('BAD_USER_INPUT', message, details);
}

export function badSource(message: string): SwathError {
  return new SwathError('BAD_SOURCE', message);
}

export function notFound(message: string): SwathError {
  return new SwathError('NOT_FOUND', message);
}

export function unsupported(message: string): SwathError {
  return new SwathError('UNSUPPORTED', message);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as ENOENT. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
