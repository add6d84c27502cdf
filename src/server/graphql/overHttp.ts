import { constants } from 'node:zlib';
import { ApolloServer, HeaderMap, type ApolloServerPlugin, type GraphQLResponse } from '@apollo/server';
import * as disabled from '@apollo/server/plugin/disabled';
import { expressMiddleware } from '@as-integrations/express5';
import compression from 'compression';
import express, { type RequestHandler, type Response } from 'express';
import { OperationTypeNode } from 'graphql';
import { Counter } from 'prom-client';
import type { Context } from '../../api/context.js';
import { SwathError } from '../../base/errors.js';
import type { Limits } from '../limits.js';
import { awaitOutcome } from '../http/enter.js';
import { headOf } from '../http/errors.js';
import { traceOf } from '../http/observe.js';
import { scopeOf, type Core } from '../part.js';
import type { Api } from './api.js';
import { formatError, type FormattedError } from './formatError.js';

type HttpContext = Context & { response: Response };

function readBody({ bodyBytes }: Limits): RequestHandler {
  const readJson = express.json({ limit: bodyBytes });
  return (request, response, next) => {
    // An <img> or <script> on another site sends no Origin header to check.
    const { 'sec-fetch-site': site, 'sec-fetch-mode': mode } = request.headers;
    if (site === 'cross-site' && mode === 'no-cors') {
      throw new SwathError('FORBIDDEN', 'Another site may call the API only with CORS.');
    }
    readJson(request, response, (error?: { type?: string }) => {
      if (error?.type !== 'entity.too.large') return next(error);
      const message = `The request is larger than the limit "bodyBytes" of ${bodyBytes}. Send large data to /uploads.`;
      next(new SwathError('LIMIT_EXCEEDED', message, { limit: 'bodyBytes' }));
    });
  };
}

/** Checks each operation before it runs, and puts its errors in Swath's form afterwards. */
function guard(api: Api, { options, metrics }: Core): ApolloServerPlugin<HttpContext> {
  const failures = new Counter({
    name: 'swath_graphql_errors_total',
    help: 'Errors in the answers of GraphQL over HTTP.',
    labelNames: ['code'],
    registers: [metrics],
  });

  function report(errors: readonly unknown[], response: Response): FormattedError[] {
    const formatted = errors.map((error) => formatError(error, options.limits, traceOf(response)));
    for (const { extensions } of formatted) failures.inc({ code: extensions.code });
    return formatted;
  }

  const listener = {
    responseForOperation({ document, request, operation, operationName, contextValue }) {
      const { caller, response } = contextValue;
      response.locals.operation = operationName ?? undefined;
      if (operation?.operation === OperationTypeNode.MUTATION) awaitOutcome(response);
      const refusals =
        operation?.operation === OperationTypeNode.SUBSCRIPTION
          ? [
              new SwathError(
                'BAD_USER_INPUT',
                'Subscriptions run over WebSocket (graphql-ws), at this address.',
              ),
            ]
          : api.check({ ...request, document }, caller);
      if (refusals.length === 0) return Promise.resolve(null);
      const errors = report(refusals, response);
      return Promise.resolve<GraphQLResponse>({
        http: { status: errors[0].extensions.code === 'FORBIDDEN' ? 403 : 400, headers: new HeaderMap() },
        body: { kind: 'single', singleResult: { errors } },
      });
    },

    willSendResponse({ errors, response: { body, http }, contextValue }) {
      // Clients know the errors of persisted queries by Apollo's codes.
      const ours = errors && !String(errors[0].extensions.code).startsWith('PERSISTED_QUERY');
      if (ours && body.kind === 'single') {
        const formatted = (body.singleResult.errors = report(errors, contextValue.response));
        if (!body.singleResult.data && formatted[0].extensions.code === 'UNAVAILABLE') {
          const { status, headers } = headOf(formatted[0]);
          http.status = status;
          for (const [name, value] of Object.entries(headers)) http.headers.set(name, value);
        }
      }
      http.headers.set('cache-control', 'no-store');
      return Promise.resolve();
    },
  } satisfies Awaited<ReturnType<NonNullable<ApolloServerPlugin<HttpContext>['requestDidStart']>>>;
  return { requestDidStart: () => Promise.resolve(listener) };
}

export async function graphqlOverHttp(api: Api, core: Core): Promise<RequestHandler[]> {
  const { limits } = core.options;
  const apollo = new ApolloServer<HttpContext>({
    schema: api.schema,
    logger: core.log.child({}, { level: core.log.level === 'silent' ? 'silent' : 'warn' }),
    introspection: true,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    parseOptions: { maxTokens: limits.queryTokens },
    // `api.check` applies every rule, in an order that lets the limits refuse a document first.
    dangerouslyDisableValidation: true,
    // Origins are checked for every route, so a GET query needs no special header.
    csrfPrevention: false,
    // This reaches only errors about the request's form, such as an empty body; `guard` replaces the rest.
    formatError: (error) =>
      error.extensions?.code === 'BAD_REQUEST' ? { ...error, extensions: { code: 'BAD_USER_INPUT' } } : error,
    plugins: [
      guard(api, core),
      disabled.ApolloServerPluginCacheControlDisabled(),
      disabled.ApolloServerPluginInlineTraceDisabled(),
      disabled.ApolloServerPluginLandingPageDisabled(),
      disabled.ApolloServerPluginSchemaReportingDisabled(),
      disabled.ApolloServerPluginUsageReportingDisabled(),
    ],
  });
  await apollo.start();

  return [
    // The lightest levels get most of the saving on JSON, at a fraction of the time.
    compression({ level: 1, brotli: { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } } }),
    readBody(limits),
    expressMiddleware(apollo, {
      context: ({ res }) => Promise.resolve({ ...api.context(scopeOf(res)), response: res }),
    }),
  ];
}
