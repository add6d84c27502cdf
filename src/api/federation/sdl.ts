import {
  Kind,
  parse,
  print,
  printSchema,
  visit,
  type ConstDirectiveNode,
  type GraphQLSchema,
  type ObjectTypeDefinitionNode,
} from 'graphql';

const LINK =
  'extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@shareable"])';
const ROOTS = ['Query', 'Mutation', 'Subscription'];

function directives(text: string): readonly ConstDirectiveNode[] | undefined {
  return (parse(`type Any ${text}`).definitions[0] as ObjectTypeDefinitionNode).directives;
}

/** The schema as a gateway composes it: entities have a key, and another subgraph may define any other type too. */
export function subgraphSdl(schema: GraphQLSchema, entities: string[]): string {
  const [key, shareable] = [directives('@key(fields: "id")'), directives('@shareable')];
  const marked = visit(parse(printSchema(schema)), {
    [Kind.OBJECT_TYPE_DEFINITION]: (type) =>
      ROOTS.includes(type.name.value)
        ? undefined
        : { ...type, directives: entities.includes(type.name.value) ? key : shareable },
  });
  return `${LINK}\n\n${print(marked)}\n`;
}
