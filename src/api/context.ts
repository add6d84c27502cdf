import type { Caller } from '../base/caller.js';
import type { ImageryContext } from './imagery/index.js';
import type { JobsContext } from './jobs/index.js';
import type { VectorContext } from './vector/index.js';

/** What the server knows of one request. */
export interface RequestScope {
  caller: Caller;
  /** Aborts when the client leaves or the time limit passes. */
  signal: AbortSignal;
  /**
   * The public address of a route, which is `/<kind>/<id>` and perhaps more. With authentication on it is
   * signed: the signature covers those two segments and `query`, so the rest may hold `{z}/{x}/{y}`.
   */
  link(path: string, query?: Record<string, string | number | undefined>): string;
}

export interface Context extends RequestScope {
  imagery: ImageryContext;
  vectors: VectorContext;
  jobs: JobsContext;
}
