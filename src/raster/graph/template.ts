import { badInput } from '../../base/errors.js';
import { excerpt } from '../../base/json.js';
import { didYouMean } from '../../base/suggest.js';
import type { BuilderOptions } from './builder.js';
import { nodesOf } from './image.js';
import { parametersOf, type Parameter } from './parameters.js';
import { linkGraph, type LinkedNode, type RdaGraph, type RdaNode } from './rda.js';

/** `${name}` or `${name:-default}`. */
const PLACEHOLDER = /\$\{([^${}]+?)(?::-([^${}]*))?\}/g;

type Operators = BuilderOptions['operators'];

/** A placeholder with no default is still optional where it is the whole of an optional parameter. */
export function templateParameters(nodes: RdaNode[], operators: Operators): Parameter[] {
  const found = new Map<string, Parameter>();
  for (const node of nodes) {
    const operator = operators.get(node.operator);
    const needed = new Set(
      operator && parametersOf(operator).flatMap(({ name, required }) => (required ? [name] : [])),
    );
    for (const [key, value] of Object.entries(node.parameters)) {
      for (const [text, name, fallback] of typeof value === 'string' ? value.matchAll(PLACEHOLDER) : []) {
        const required = fallback === undefined && (needed.has(key) || text !== value);
        found.set(name, {
          name,
          required: required || (found.get(name)?.required ?? false),
          default: found.get(name)?.default ?? fallback,
        });
      }
    }
  }
  return [...found.values()];
}

/** The template's node `id`, with `values` in place of the placeholders that lead to it. */
export function fillTemplate(
  template: RdaGraph,
  id: string | null | undefined,
  values: Record<string, unknown>,
  operators: Operators,
): LinkedNode {
  const names = templateParameters(template.nodes, operators).map(({ name }) => name);
  const given = new Map(Object.entries(values).filter(([, value]) => value !== null));
  for (const name of given.keys()) {
    if (!names.includes(name))
      throw badInput(
        `The template has no parameter ${excerpt(name)}.${didYouMean(name, names)} It takes ${names.join(', ') || 'none'}.`,
      );
  }
  const root = linkGraph(template, id);
  const nodes = nodesOf(root);
  const missing = templateParameters(nodes, operators).filter(
    ({ name, required }) => required && !given.has(name),
  );
  if (missing.length > 0)
    throw badInput(
      `The template needs a value for ${missing.map(({ name }) => `"${name}"`).join(' and ')} in "parameters".`,
    );

  function fill(_placeholder: string, name: string, fallback = ''): string {
    const value = given.get(name) ?? fallback;
    return typeof value === 'string' ? value : JSON.stringify(value);
  }
  for (const node of nodes) {
    const filled = Object.entries(node.parameters).map(([key, value]) => [
      key,
      typeof value === 'string' ? value.replace(PLACEHOLDER, fill) : value,
    ]);
    node.parameters = Object.fromEntries(filled) as RdaNode['parameters'];
  }
  return root;
}
