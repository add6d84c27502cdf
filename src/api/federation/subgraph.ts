import { assertUnionType, extendSchema, parse, type GraphQLSchema } from 'graphql';
import { badInput } from '../../base/errors.js';
import { excerpt, isRecord } from '../../base/json.js';
import type { Context } from '../context.js';
import { ENTITIES } from './entities.js';
import { subgraphSdl } from './sdl.js';

const NAMES = Object.keys(ENTITIES);

// Apollo's own library would add these too, but it rebuilds the schema and loads the composer to do so.
const FEDERATION = parse(`
  "A reference to an entity: \`{__typename, id}\`."
  scalar _Any

  "A type that other subgraphs can point at, and add fields to."
  union _Entity = ${NAMES.join(' | ')}

  "This subgraph, as a gateway sees it."
  type _Service {
    "Its schema, with Apollo Federation's directives."
    sdl: String!
  }

  extend type Query {
    "For a federation gateway: entities by their ids, with null for those that the caller cannot see."
    _entities("The entities wanted." representations: [_Any!]!): [_Entity]!
    "For a federation gateway: what it composes."
    _service: _Service!
  }
`);

/** Adds the fields that make `plain` an Apollo Federation 2 subgraph. */
export function asSubgraph(plain: GraphQLSchema): GraphQLSchema {
  const schema = extendSchema(plain, FEDERATION, { assumeValidSDL: true });
  // Entities are plain data, which do not know their GraphQL type.
  const typeOf = new WeakMap<object, string>();
  let sdl: string | undefined;

  async function load(reference: unknown, context: Context): Promise<object | null> {
    const { __typename: type, id } = isRecord(reference) ? reference : ({} as Record<string, unknown>);
    if (
      typeof type !== 'string' ||
      !NAMES.includes(type) ||
      (typeof id !== 'string' && typeof id !== 'number')
    ) {
      throw badInput(
        `${excerpt(reference)} is no entity. Give an id, and a __typename of ${NAMES.join(', ')}.`,
      );
    }
    const entity = await ENTITIES[type](String(id), context);
    if (entity) typeOf.set(entity, type);
    return entity ?? null;
  }

  const { _entities, _service } = schema.getQueryType()!.getFields();
  _entities.resolve = (_root, { representations }: { representations: unknown[] }, context: Context) =>
    representations.map((reference) => load(reference, context));
  _service.resolve = () => ({ sdl: (sdl ??= subgraphSdl(plain, NAMES)) });
  assertUnionType(schema.getType('_Entity')).resolveType = (entity: object) => typeOf.get(entity);
  return schema;
}
