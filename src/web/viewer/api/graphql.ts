import type { graphql as typed } from '../../generated/gql.js';

/** Codegen's types over the bare text, so that building the page needs no generated code. */
export const graphql = ((text: string) => text) as unknown as typeof typed;
