import type { GraphQLSchema } from 'graphql';
import type { Context, RequestScope } from '../../api/context.js';
import type { CheckOperation } from './checkOperation.js';

/** What both transports need to run an operation. */
export interface Api {
  schema: GraphQLSchema;
  check: CheckOperation;
  context(scope: RequestScope): Context;
}
