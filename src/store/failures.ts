import { SwathError } from '../base/errors.js';

export function diskFull(): SwathError {
  return new SwathError(
    'UNAVAILABLE',
    'The disk that holds the database is full, so the change was not saved. Free some space and try again.',
  );
}

export class OutOfMemory extends SwathError {
  constructor() {
    super('UNAVAILABLE', 'The database ran out of memory. Try again, or narrow the request.');
  }
}

export function hiddenItem(id: string): SwathError {
  return new SwathError(
    'FORBIDDEN',
    `The id ${JSON.stringify(id)} belongs to an item that you have no access to. Nothing was written; choose another id.`,
  );
}

export function tooComplex(): SwathError {
  return new SwathError(
    'LIMIT_EXCEEDED',
    'A regular expression or fuzzy term in the query is too complex. Shorten it, or lower its repeat counts.',
  );
}

export function restarted(): SwathError {
  return new SwathError('UNAVAILABLE', 'The database is restarting or out of reach. Try again shortly.');
}

export function shuttingDown(): SwathError {
  return new SwathError('UNAVAILABLE', 'The server is shutting down. Try again shortly.');
}

export function interruptedRead(): SwathError {
  return new SwathError(
    'UNAVAILABLE',
    'The database failed partway through a long read, as when memory or disk runs out. Try again.',
  );
}
