import 'reflect-metadata';
import type { GraphQLSchema } from 'graphql';
import { buildSchemaSync } from 'type-graphql';
import { imageryResolvers } from './imagery/index.js';
import { jobsResolvers } from './jobs/index.js';
import { vectorResolvers } from './vector/index.js';
import { VersionResolver } from './version.js';

export function createSchema(): GraphQLSchema {
  return buildSchemaSync({
    resolvers: [VersionResolver, ...imageryResolvers, ...vectorResolvers, ...jobsResolvers],
    // Required of a schema with subscriptions, though ours bring their own iterators.
    pubSub: { publish: () => {}, subscribe: async function* () {} },
  });
}
