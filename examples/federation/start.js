// Swath on its synthetic sample and a second subgraph, behind Apollo's gateway: npm run example:federation
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ApolloGateway, IntrospectAndCompose, RemoteGraphQLDataSource } from '@apollo/gateway';
import { ApolloServer } from '@apollo/server';
import * as disabled from '@apollo/server/plugin/disabled';
import { startStandaloneServer } from '@apollo/server/standalone';
import { createSwath } from 'swath';
import { fieldworkSchema } from './fieldwork.js';

process.env.APOLLO_TELEMETRY_DISABLED = 'true';

async function listen(config, port) {
  const plugins = [
    disabled.ApolloServerPluginInlineTraceDisabled(),
    disabled.ApolloServerPluginLandingPageDisabled(),
    disabled.ApolloServerPluginUsageReportingDisabled(),
  ];
  const server = new ApolloServer({ ...config, plugins, stopOnTerminationSignals: false });
  const { url } = await startStandaloneServer(server, {
    listen: { host: '127.0.0.1', port },
    context: async ({ req }) => ({ authorization: req.headers.authorization }),
  });
  return url;
}

/** Swath decides what a user may see, so it must get the user's own token. */
class ForwardsToken extends RemoteGraphQLDataSource {
  willSendRequest({ request, context }) {
    if (context.authorization) request.http.headers.set('authorization', context.authorization);
  }
}

const data = mkdtempSync(join(tmpdir(), 'swath-federation-'));
const swath = await createSwath({ sample: true, data, port: 0, logLevel: 'warn' });
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.on(signal, async () => {
    await swath.close();
    rmSync(data, { recursive: true, force: true });
    process.exit();
  });
}
await swath.ready;

const subgraphs = [
  { name: 'swath', url: `${await swath.listen()}/graphql` },
  { name: 'fieldwork', url: await listen({ schema: fieldworkSchema() }, 0) },
];
const gateway = new ApolloGateway({
  supergraphSdl: new IntrospectAndCompose({ subgraphs }),
  buildService: ({ url }) => new ForwardsToken({ url }),
});
console.log(`The gateway is at ${await listen({ gateway }, Number(process.env.PORT ?? 4100))}graphql`);
