import express, { type Express, type RequestHandler, type Router } from 'express';
import { notFound } from '../base/errors.js';
import type { Gate } from './access/gate.js';
import { admitBrowsers } from './http/browsers.js';
import { enter } from './http/enter.js';
import { answerErrors } from './http/errors.js';
import { observe } from './http/observe.js';
import type { Core } from './part.js';
import { healthRoutes, type Phase } from './routes/health.js';
import { pageRoutes } from './routes/pages.js';

/** What a worker lacks. */
export interface ApiRoutes {
  graphql: RequestHandler[];
  routes: Router[];
}

export function createApp(core: Core, gate: Gate, phase: () => Phase, api?: ApiRoutes): Express {
  const { limits } = core.options;
  // Routes make their own ETags from what they are asked, which spares hashing every body.
  const app = express().disable('x-powered-by').disable('etag');
  app.use(observe(core), admitBrowsers(gate), healthRoutes(core, gate, phase));
  if (api) {
    app.use(pageRoutes());
    app.all('/graphql', enter(gate, limits, 'graphql'), api.graphql);
    app.use(enter(gate, limits, 'route'), api.routes);
  }
  app.use((request) => {
    throw notFound(`There is no route ${request.method} ${request.path}. The API is at /graphql.`);
  });
  return app.use(answerErrors);
}
