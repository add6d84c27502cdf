import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { createSchema } from '../api/schema.js';
import { createGate } from './access/gate.js';
import { createApp } from './app.js';
import { assembleImagery } from './assemble/imagery.js';
import { assembleJobs } from './assemble/jobs.js';
import { assembleVector } from './assemble/vectors.js';
import { openCore } from './core.js';
import type { Api } from './graphql/api.js';
import { operationChecker } from './graphql/checkOperation.js';
import { graphqlOverHttp } from './graphql/overHttp.js';
import { graphqlOverSocket } from './graphql/overSocket.js';
import { drain, listen } from './listen.js';
import type { Options } from './options.js';
import type { Core, Part } from './part.js';
import type { Phase } from './routes/health.js';

/** A running Swath. Call `listen`, or hand `handle` and `upgrade` to a server of your own. */
export interface Swath {
  /** Listens on the `host` and `port` of its settings, and gives the address. */
  listen(): Promise<string>;
  /** Answers an HTTP request. Express can mount it under a path. */
  handle: (request: IncomingMessage, response: ServerResponse) => void;
  /** Answers a server's `upgrade` event, for subscriptions. */
  upgrade: (request: IncomingMessage, socket: Duplex, head: Buffer) => void;
  /** Resolves when the first scan has ended. */
  ready: Promise<void>;
  close(): Promise<void>;
}

/** `parts` gets each part as it is made, so that a failure halfway can close them. */
async function assemble(core: Core, parts: Part<unknown>[]): Promise<Api> {
  const keep = <P extends Part<unknown>>(part: P): P => (parts.push(part), part);
  const vectors = keep(await assembleVector(core));
  const imagery = keep(await assembleImagery(core, vectors));
  const jobs = keep(await assembleJobs(core, vectors, imagery));
  const schema = createSchema();
  return {
    schema,
    check: operationChecker(schema, core.options.limits),
    context: (scope) => ({
      ...scope,
      vectors: vectors.context(scope),
      imagery: imagery.context(scope),
      jobs: jobs.context(scope),
    }),
  };
}

export async function startSwath(options: Options): Promise<Swath> {
  const core = await openCore(options);
  const parts: Part<unknown>[] = [];
  async function release(): Promise<void> {
    for (const part of parts.toReversed()) await part.close();
    await core.database.close();
  }

  try {
    const api = await assemble(core, parts);
    const gate = await createGate(core);
    const sockets = graphqlOverSocket(api, core, gate);
    const routes = { graphql: await graphqlOverHttp(api, core), routes: parts.map((part) => part.routes) };
    const answers = options.role !== 'worker';

    let phase: Phase = 'starting';
    const app = createApp(core, gate, () => phase, answers ? routes : undefined);
    const server = createServer(app);
    if (answers) server.on('upgrade', sockets.upgrade);

    const ready = Promise.all(parts.map((part) => part.start())).then(
      () => void (phase === 'starting' && (phase = 'ready')),
      (error: unknown) => {
        // Closing interrupts the first scan, which is no failure.
        if (phase !== 'stopping') throw error;
      },
    );

    let closing: Promise<void> | undefined;
    async function close(): Promise<void> {
      phase = 'stopping';
      sockets.close();
      await drain(server, options.limits.shutdownSeconds);
      await release();
    }
    return {
      listen: () => listen(server, options),
      handle: app,
      upgrade: sockets.upgrade,
      ready,
      close: () => (closing ??= close()),
    };
  } catch (error) {
    await release();
    throw error;
  }
}
