import { STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { GraphQLError, parse, type ExecutionArgs } from 'graphql';
import { CloseCode, type Context } from 'graphql-ws';
import { useServer, type Extra } from 'graphql-ws/use/ws';
import { WebSocketServer } from 'ws';
import type { Caller } from '../../base/caller.js';
import { messageOf, notFound } from '../../base/errors.js';
import type { Gate } from '../access/gate.js';
import { after } from '../deadline.js';
import { headOf } from '../http/errors.js';
import { requestIdOf } from '../http/observe.js';
import type { Core } from '../part.js';
import { publicError, type Trace } from '../publicError.js';
import type { Api } from './api.js';
import { formatError, type FormattedError } from './formatError.js';
import { SocketOperation } from './socketOperation.js';

/** What comes before it is the path under which Swath is mounted. */
const ENDPOINT = /\/graphql(\?.*)?$/;

interface Connection {
  caller: Caller;
  trace: Trace;
  operations: Map<string, SocketOperation>;
}

type SocketContext = Context<
  Record<string, unknown> | undefined,
  Extra & Partial<{ connection: Connection }>
>;

export interface SocketEndpoint {
  upgrade: (request: IncomingMessage, socket: Duplex, head: Buffer) => void;
  close(): void;
}

/** A browser cannot set a WebSocket's headers, so clients put them in the first message. */
function authorizationOf({ connectionParams = {}, extra }: SocketContext): string | undefined {
  const given = connectionParams.authorization ?? connectionParams.Authorization;
  return typeof given === 'string' ? given : extra.request.headers.authorization;
}

function refuse(socket: Duplex, error: unknown, trace: Trace): void {
  const shown = publicError(error, trace);
  const { status } = headOf(shown);
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nconnection: close\r\ncontent-type: application/json`;
  socket
    .on('error', () => {})
    .end(`${head}\r\n\r\n${JSON.stringify({ errors: [shown] })}`, () => socket.destroy());
}

export function graphqlOverSocket(api: Api, { options: { limits }, log }: Core, gate: Gate): SocketEndpoint {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: limits.bodyBytes });
  const connectionOf = ({ extra }: SocketContext): Connection => extra.connection as Connection;
  const operationOf = (args: ExecutionArgs): SocketOperation => args.contextValue as SocketOperation;
  const wrap = (error: unknown): GraphQLError =>
    error instanceof GraphQLError
      ? error
      : new GraphQLError(messageOf(error), { originalError: error as Error });
  const report = (context: SocketContext, errors: readonly unknown[]): FormattedError[] =>
    errors.map((error) => formatError(error, limits, connectionOf(context).trace));

  function finish(context: SocketContext, id: string): void {
    const { operations } = connectionOf(context);
    operations.get(id)?.end();
    operations.delete(id);
  }

  useServer<Record<string, unknown> | undefined, { connection: Connection }>(
    {
      async onConnect(context) {
        const { socket, request } = context.extra;
        const identity = await gate.identify(authorizationOf(context)).catch(() => undefined);
        if (!identity || socket.readyState !== socket.OPEN) return false;
        const trace = { log, requestId: requestIdOf(request) };
        const connection: Connection = { caller: identity.caller, trace, operations: new Map() };
        context.extra.connection = connection;
        const expiry = after(identity.expiresAt - Date.now(), () =>
          socket.close(CloseCode.Forbidden, 'The token has expired.'),
        );
        socket.once('close', () => {
          clearTimeout(expiry);
          for (const operation of connection.operations.values()) operation.end();
        });
      },

      onSubscribe(context, id, { query, operationName, variables }) {
        const { caller, operations, trace } = connectionOf(context);
        const { headers, socket, url = '' } = context.extra.request;
        log.info(
          { requestId: trace.requestId, operation: operationName, user: caller.id ?? undefined },
          'socket',
        );
        try {
          const link = gate.linker(`http://${headers.host}${url.replace(ENDPOINT, '')}`, caller);
          const operation = new SocketOperation(api, limits, { caller, link });
          operations.set(id, operation);
          const document = parse(query, { maxTokens: limits.queryTokens });
          const args = { schema: api.schema, document, operationName, variableValues: variables };
          operation.admit(gate.admission, caller.id ?? socket.remoteAddress ?? '', args);
          const refusals = api.check({ document, operationName, variables }, caller);
          return refusals.length > 0 ? refusals.map(wrap) : { ...args, contextValue: operation };
        } catch (error) {
          return [wrap(error)];
        }
      },

      execute: (args) => operationOf(args).execute(args),
      subscribe: (args) => operationOf(args).subscribe(args),
      onNext: (context, _id, _payload, _args, { data, errors }) =>
        errors && { data, errors: report(context, errors) },
      onError(context, id, _payload, errors) {
        // What an event stream throws has no path, and yet is no mistake in the request.
        const streaming = Boolean(context.subscriptions[id]);
        finish(context, id);
        return report(context, streaming ? errors.map((error) => error.originalError) : errors);
      },
      onComplete: finish,
    },
    sockets,
  );

  return {
    upgrade(request, socket, head) {
      try {
        gate.origins.checkHost(request.headers);
        gate.origins.checkOrigin(request.headers);
        if (!ENDPOINT.test(request.url ?? '')) throw notFound('WebSockets connect at /graphql.');
        sockets.handleUpgrade(request, socket, head, (client) => sockets.emit('connection', client, request));
      } catch (error) {
        refuse(socket, error, { log, requestId: requestIdOf(request) });
      }
    },
    close() {
      for (const client of sockets.clients) {
        client.close(1001, 'The server is stopping.');
        // One that does not answer would hold the server open.
        after(1000, () => client.terminate()).unref();
      }
    },
  };
}
