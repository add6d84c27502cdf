import {
  getNullableType,
  GraphQLList,
  GraphQLNonNull,
  isListType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLSchema,
} from 'graphql';

const FIELDS = [
  ['Image', 'valuesAt'],
  ['Pixels', 'values'],
];

function withListsRequired(type: GraphQLOutputType): GraphQLOutputType {
  const bare = getNullableType(type);
  return isListType(bare) ? new GraphQLNonNull(new GraphQLList(withListsRequired(bare.ofType))) : type;
}

/** Makes `[[Float]]!` into `[[Float]!]!`. type-graphql lets a nested list's items be null at every depth or at none. */
export function requireInnerLists(schema: GraphQLSchema): void {
  for (const [type, name] of FIELDS) {
    const field = (schema.getType(type) as GraphQLObjectType).getFields()[name];
    field.type = withListsRequired(field.type);
  }
}
