import {
  getNamedType,
  isInterfaceType,
  isObjectType,
  Kind,
  valueFromASTUntyped,
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type SelectionSetNode,
} from 'graphql';
import { checkLimit } from '../../base/limit.js';
import type { Limits } from '../limits.js';

type Variables = Record<string, unknown>;
type Selection = [set: SelectionSetNode, on: GraphQLNamedType | null | undefined];
type Field = { node: FieldNode; definition?: GraphQLField<unknown, unknown> };

/** The arguments that say how many objects a field gives. */
const SIZE_ARGUMENTS = new Set(['first', 'count', 'representations']);

/** Validation compares every two fields that merge, and every two fragments that meet. */
const mergingCost = (count: number): number => 5 * count * (count - 1);

function pageSize({ node, definition }: Field, variables: Variables): number {
  const argument = definition?.args.find(({ name }) => SIZE_ARGUMENTS.has(name));
  // An aggregation's `count` is a ceiling far above most answers, and buckets have a limit of their own.
  if (!argument || definition?.name === 'aggregations') return 1;
  const given = node.arguments?.find(({ name }) => name.value === argument.name);
  const size = (given && valueFromASTUntyped(given.value, variables)) ?? argument.defaultValue;
  return Math.max(1, Array.isArray(size) ? size.length : Number(size) || 1);
}

/** Walks operations as execution would, and throws at the first limit passed: so the walk is bounded too. */
export class Measure {
  private readonly fragments = new Map<string, FragmentDefinitionNode>();
  private selections = 0;
  private cost = 0;

  constructor(
    private readonly schema: GraphQLSchema,
    document: DocumentNode,
    private readonly limits: Limits,
  ) {
    for (const definition of document.definitions) {
      if (definition.kind === Kind.FRAGMENT_DEFINITION) this.fragments.set(definition.name.value, definition);
    }
  }

  /** Gives the names of the operation's root fields. Without `variables`, every page counts as one. */
  add(operation: OperationDefinitionNode, variables?: Variables): string[] {
    const root: Selection = [operation.selectionSet, this.schema.getRootType(operation.operation)];
    return this.walk([root], 1, 1, variables).map(([{ node }]) => node.name.value);
  }

  private walk(selections: Selection[], depth: number, times: number, variables?: Variables): Field[][] {
    checkLimit(this.limits, 'queryDepth', depth, 'levels of nested fields');
    const groups = this.collect(selections);
    for (const fields of groups) {
      this.spend(times + mergingCost(fields.length));
      const inner = fields.flatMap(({ node, definition }): Selection[] =>
        node.selectionSet ? [[node.selectionSet, getNamedType(definition?.type)]] : [],
      );
      if (inner.length === 0) continue;
      const size = variables ? Math.max(...fields.map((field) => pageSize(field, variables))) : 1;
      this.walk(inner, depth + 1, times * size, variables);
    }
    return groups;
  }

  /** The fields of merged selections, grouped by their name in the answer. */
  private collect(selections: Selection[]): Field[][] {
    const groups = new Map<string, Field[]>();
    const spread = new Set<string>();
    let fragments = 0;
    // The list grows as fragments are met.
    for (const [set, on] of selections) {
      this.selections += set.selections.length;
      checkLimit(this.limits, 'queryTokens', this.selections, 'fields once fragments are written out');
      for (const node of set.selections) {
        if (node.kind === Kind.FIELD) {
          const key = (node.alias ?? node.name).value;
          const definition =
            isObjectType(on) || isInterfaceType(on) ? on.getFields()[node.name.value] : undefined;
          if (!groups.has(key)) groups.set(key, []);
          groups.get(key)?.push({ node, definition });
          continue;
        }
        fragments++;
        if (node.kind === Kind.FRAGMENT_SPREAD && spread.has(node.name.value)) continue;
        if (node.kind === Kind.FRAGMENT_SPREAD) spread.add(node.name.value);
        const fragment = node.kind === Kind.FRAGMENT_SPREAD ? this.fragments.get(node.name.value) : node;
        const type = fragment?.typeCondition ? this.schema.getType(fragment.typeCondition.name.value) : on;
        if (fragment) selections.push([fragment.selectionSet, type]);
      }
    }
    this.spend(mergingCost(fragments));
    return [...groups.values()];
  }

  private spend(cost: number): void {
    this.cost += cost;
    const remedy = 'Nested page sizes multiply: ask for smaller pages, and repeat no field.';
    checkLimit(this.limits, 'queryCost', this.cost, 'fields to resolve', remedy);
  }
}
