import type { Response, Router } from 'express';
import type { Logger } from 'pino';
import type { Registry } from 'prom-client';
import type { RequestScope } from '../api/context.js';
import type { Sources } from '../blob/sources.js';
import type { Database } from '../store/database.js';
import type { Options } from './options.js';

/** What every part of the server is built on. */
export interface Core {
  options: Options;
  log: Logger;
  metrics: Registry;
  database: Database;
  sources: Sources;
}

/** One domain of the server, assembled. `Context` is what its resolvers get for one request. */
export interface Part<Context> {
  context(scope: RequestScope): Context;
  routes: Router;
  /** Begins background work. The server is ready when every part's `start` has resolved. */
  start(): Promise<void>;
  close(): Promise<void>;
}

/** The scope of the request that `response` answers. */
export function scopeOf(response: Response): RequestScope {
  return response.locals.scope as RequestScope;
}
