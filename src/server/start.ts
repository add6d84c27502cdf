import { mkdir } from 'node:fs/promises';
import type { AddressInfo } from 'node:net';
import { once } from 'node:events';
import { join } from 'node:path';
import { ApolloServer } from '@apollo/server';
import { unwrapResolverError } from '@apollo/server/errors';
import { ApolloServerPluginLandingPageDisabled } from '@apollo/server/plugin/disabled';
import { expressMiddleware } from '@as-integrations/express5';
import express, { type NextFunction, type Request, type Response } from 'express';
import { pino } from 'pino';
import { Registry } from 'prom-client';
import type { Context, RequestScope } from '../api/context.js';
import { createSchema } from '../api/schema.js';
import { UNRESTRICTED } from '../base/caller.js';
import { SwathError } from '../base/errors.js';
import { Sources } from '../blob/sources.js';
import { openDatabase } from '../store/open.js';
import { assembleImagery } from './assemble/imagery.js';
import { assembleJobs } from './assemble/jobs.js';
import { assembleVector } from './assemble/vectors.js';
import type { Options } from './options.js';
import { scopeOf, type Core } from './part.js';

export async function startServer(options: Options): Promise<{ url: string; close(): Promise<void> }> {
  await mkdir(options.data, { recursive: true });
  const core: Core = {
    options,
    log: pino(process.stderr),
    metrics: new Registry(),
    database: await openDatabase(options),
    sources: new Sources({
      roots: options.paths,
      allowed: options.allowSource,
      internal: [...options.archive, ...options.inbox],
      storage: options.storage ?? join(options.data, 'storage'),
    }),
  };
  const vectors = await assembleVector(core);
  const imagery = await assembleImagery(core, vectors);
  const jobs = await assembleJobs(core, vectors, imagery);
  const parts = [vectors, imagery, jobs];

  const apollo = new ApolloServer<Context>({
    schema: createSchema(),
    stopOnTerminationSignals: false,
    plugins: [ApolloServerPluginLandingPageDisabled()],
    formatError(formatted, error) {
      const cause = unwrapResolverError(error);
      return cause instanceof SwathError
        ? { ...formatted, extensions: { code: cause.code, ...cause.details } }
        : formatted;
    },
  });
  await apollo.start();

  let ready = false;
  const app = express();
  app.use((request, response, next) => {
    const left = new AbortController();
    response.on('close', () => response.writableFinished || left.abort());
    const scope: RequestScope = {
      caller: UNRESTRICTED,
      signal: left.signal,
      link(path, query = {}) {
        const given = Object.entries(query).filter(([, value]) => value !== undefined);
        const search = new URLSearchParams(
          given.map(([name, value]): [string, string] => [name, String(value)]),
        ).toString();
        return `http://${request.host}${path}${search && `?${search}`}`;
      },
    };
    response.locals.scope = scope;
    next();
  });
  app.get('/readyz', (_request, response) => void response.sendStatus(ready ? 200 : 503));
  app.get('/metrics', async (_request, response) => void response.send(await core.metrics.metrics()));
  app.use(
    '/graphql',
    express.json({ limit: '32mb' }),
    expressMiddleware(apollo, {
      context: ({ res }) => {
        const scope = scopeOf(res);
        return Promise.resolve({
          ...scope,
          vectors: vectors.context(scope),
          imagery: imagery.context(scope),
          jobs: jobs.context(scope),
        });
      },
    }),
  );
  for (const part of parts) app.use(part.routes);
  app.use((error: Error, _request: Request, response: Response, next: NextFunction) => {
    if (!(error instanceof SwathError) || response.headersSent) return next(error);
    response
      .status(error.code === 'NOT_FOUND' ? 404 : 400)
      .json({ errors: [{ message: error.message, extensions: { code: error.code } }] });
  });

  const server = app.listen(options.port, options.host);
  await once(server, 'listening');
  void Promise.all(parts.map((part) => part.start())).then(() => (ready = true));
  return {
    url: `http://${options.host}:${(server.address() as AddressInfo).port}`,
    async close() {
      server.close();
      server.closeAllConnections();
      for (const part of parts.toReversed()) await part.close();
      await core.database.close();
    },
  };
}
