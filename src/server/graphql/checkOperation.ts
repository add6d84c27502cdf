import {
  getOperationAST,
  Kind,
  MaxIntrospectionDepthRule,
  OperationTypeNode,
  OverlappingFieldsCanBeMergedRule,
  specifiedRules,
  validate,
  valueFromASTUntyped,
  type DocumentNode,
  type GraphQLError,
  type GraphQLSchema,
  type OperationDefinitionNode,
} from 'graphql';
import type { Caller } from '../../base/caller.js';
import { badInput } from '../../base/errors.js';
import { requireScope, scopeOfMutation } from '../access/scopes.js';
import type { Limits } from '../limits.js';
import { Measure } from './measure.js';

/** These take more than linear time, so they see only documents that are within the limits. */
const SLOW_RULES = [OverlappingFieldsCanBeMergedRule, MaxIntrospectionDepthRule];
const QUICK_RULES = specifiedRules.filter((rule) => !SLOW_RULES.includes(rule));

export interface Operation {
  document: DocumentNode;
  operationName?: string | null;
  variables?: Record<string, unknown> | null;
}

/** Gives what is wrong with an operation, or nothing where the caller may run it. */
export type CheckOperation = (operation: Operation, caller: Caller) => readonly unknown[];

function defaultsOf({ variableDefinitions = [] }: OperationDefinitionNode): Record<string, unknown> {
  return Object.fromEntries(
    variableDefinitions.map(({ variable, defaultValue }) => [
      variable.name.value,
      defaultValue && valueFromASTUntyped(defaultValue),
    ]),
  );
}

export function operationChecker(schema: GraphQLSchema, limits: Limits): CheckOperation {
  // Apollo keeps parsed documents, so a repeated one is validated once.
  const valid = new WeakSet<DocumentNode>();

  function validateDocument(document: DocumentNode): readonly GraphQLError[] {
    const mistakes = validate(schema, document, QUICK_RULES);
    if (mistakes.length > 0) return mistakes;
    const measure = new Measure(schema, document, limits);
    for (const node of document.definitions) if (node.kind === Kind.OPERATION_DEFINITION) measure.add(node);
    return validate(schema, document, SLOW_RULES);
  }

  function authorize({ document, operationName, variables }: Operation, caller: Caller): void {
    const operation = getOperationAST(document, operationName);
    if (!operation) throw badInput('Give an "operationName" that names one operation of the document.');
    const values = { ...defaultsOf(operation), ...variables };
    const fields = new Measure(schema, document, limits).add(operation, values);
    const mutates = operation.operation === OperationTypeNode.MUTATION;
    for (const field of fields) requireScope(caller, mutates ? scopeOfMutation(field) : 'read', field);
  }

  return (operation, caller) => {
    try {
      const mistakes = valid.has(operation.document) ? [] : validateDocument(operation.document);
      if (mistakes.length > 0) return mistakes;
      valid.add(operation.document);
      authorize(operation, caller);
      return [];
    } catch (error) {
      return [error];
    }
  };
}
