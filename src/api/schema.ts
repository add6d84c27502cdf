import 'reflect-metadata';
import type { GraphQLSchema } from 'graphql';
import { buildSchemaSync } from 'type-graphql';
import { asSubgraph } from './federation/subgraph.js';
import { imageryResolvers } from './imagery/index.js';
import { requireInnerLists } from './imagery/innerLists.js';
import { jobsResolvers } from './jobs/index.js';
import { vectorResolvers } from './vector/index.js';
import { VersionResolver } from './version.js';

/** type-graphql has no way to describe these. */
const ROOTS = {
  Query: 'Imagery, its catalog, vector items and jobs. Begin with `catalog`, `image` or `vectorItems`.',
  Mutation: 'Changes, and the start of long work, which a Job then follows.',
  Subscription: 'The progress of jobs and orders, over WebSocket.',
};

export function createSchema(): GraphQLSchema {
  const schema = buildSchemaSync({
    resolvers: [VersionResolver, ...imageryResolvers, ...vectorResolvers, ...jobsResolvers],
    // Required of a schema with subscriptions, though ours bring their own iterators.
    pubSub: { publish: () => {}, subscribe: async function* () {} },
  });
  requireInnerLists(schema);
  for (const [name, description] of Object.entries(ROOTS)) {
    const root = schema.getType(name);
    if (root) root.description = description;
  }
  return asSubgraph(schema);
}
