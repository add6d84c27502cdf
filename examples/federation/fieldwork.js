// A second subgraph. It points at Swath's entities, and adds a field to one of them.
import { buildSubgraphSchema } from '@apollo/subgraph';
import { parse } from 'graphql';

const typeDefs = parse(`
  extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@shareable"])

  type Query {
    visits: VisitConnection!
  }

  type Mutation {
    planVisit(item: ID!, image: ID!, note: String!): Visit!
  }

  "A trip to check on the ground what an image shows."
  type Visit {
    note: String!
    item: VectorItem
    image: Image
  }

  type VisitConnection {
    nodes: [Visit!]!
    pageInfo: PageInfo!
  }

  type PageInfo @shareable {
    hasNextPage: Boolean!
    hasPreviousPage: Boolean!
    startCursor: String
    endCursor: String
  }

  type VectorItem @key(fields: "id") {
    id: ID!
    visits: [Visit!]!
  }

  type Image @key(fields: "id", resolvable: false) {
    id: ID!
  }
`);

export function fieldworkSchema() {
  const visits = [];
  const resolvers = {
    Query: {
      visits: () => ({ nodes: visits, pageInfo: { hasNextPage: false, hasPreviousPage: false } }),
    },
    Mutation: {
      planVisit(_, { item, image, note }) {
        visits.push({ note, item: { id: item }, image: { id: image } });
        return visits.at(-1);
      },
    },
    VectorItem: {
      visits: ({ id }) => visits.filter(({ item }) => item.id === id),
    },
  };
  return buildSubgraphSchema({ typeDefs, resolvers });
}
