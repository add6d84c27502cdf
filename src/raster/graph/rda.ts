import { z } from 'zod';
import { badInput, SwathError } from '../../base/errors.js';
import { excerpt, parseJson } from '../../base/json.js';
import { checkLimit } from '../../base/limit.js';
import { didYouMean } from '../../base/suggest.js';
import type { RasterLimits } from '../limits.js';
import { DEEPEST_GRAPH, type Builder } from './builder.js';
import { nodesOf, type Image } from './image.js';

const graphSchema = z.object({
  nodes: z
    .array(
      z.object({
        id: z.string(),
        operator: z.string(),
        parameters: z.record(z.string(), z.unknown()).default({}),
      }),
    )
    .min(1),
  edges: z
    .array(
      z.object({
        source: z.string(),
        destination: z.string(),
        index: z.coerce.number().int().min(1).default(1),
      }),
    )
    .default([]),
  defaultNodeId: z.string().nullish(),
});

/** A graph in the form that GBDX's Raster Data Access took. */
export type RdaGraph = z.output<typeof graphSchema>;
export type RdaNode = RdaGraph['nodes'][number];

/** A node with its inputs in order. */
export interface LinkedNode extends RdaNode {
  inputs: LinkedNode[];
}

export function parseGraph(value: unknown, limits: RasterLimits): RdaGraph {
  const result = graphSchema.safeParse(typeof value === 'string' ? parseJson(value, 'The graph') : value);
  if (!result.success) {
    const [{ path, message }] = result.error.issues;
    throw badInput(
      `A graph is {nodes: [{id, operator, parameters}], edges: [{source, destination, index}]}. At "${path.join('.')}": ${message}.`,
    );
  }
  checkLimit(
    limits,
    'graphNodes',
    Math.max(result.data.nodes.length, result.data.edges.length),
    'nodes or edges in one graph',
  );
  return result.data;
}

function checkAcyclic(nodes: Iterable<LinkedNode>): void {
  const finished = new Set<LinkedNode>();
  function visit(node: LinkedNode, trail: LinkedNode[]): void {
    if (trail.includes(node)) {
      const cycle = [...trail.slice(trail.indexOf(node)), node].reverse().map(({ id }) => id);
      throw badInput(`The graph has a cycle: ${cycle.join(' -> ')}. Remove one of its edges.`);
    }
    if (trail.length >= DEEPEST_GRAPH)
      throw new SwathError('LIMIT_EXCEEDED', `A graph may be at most ${DEEPEST_GRAPH} operators deep.`);
    if (!finished.has(node)) for (const input of node.inputs) visit(input, [...trail, node]);
    finished.add(node);
  }
  for (const node of nodes) visit(node, []);
}

/** The node `id`, else the graph's default, else the last that feeds no other. */
export function linkGraph({ nodes, edges, defaultNodeId }: RdaGraph, id?: string | null): LinkedNode {
  const linked = new Map<string, LinkedNode>();
  for (const node of nodes) {
    if (linked.has(node.id)) throw badInput(`The graph has two nodes with the id ${excerpt(node.id)}.`);
    linked.set(node.id, { ...node, inputs: [] });
  }
  function find(wanted: string): LinkedNode {
    const node = linked.get(wanted);
    if (!node)
      throw badInput(`The graph has no node ${excerpt(wanted)}.${didYouMean(wanted, linked.keys())}`);
    return node;
  }
  for (const { source, destination, index } of edges.toSorted((a, b) => a.index - b.index)) {
    const count = find(destination).inputs.push(find(source));
    if (count !== index)
      throw badInput(
        `The edges into ${excerpt(destination)} must have the indices 1, 2 and so on; one has ${index} in place of ${count}.`,
      );
  }
  checkAcyclic(linked.values());
  const feeding = new Set(edges.map((edge) => edge.source));
  return find(id ?? defaultNodeId ?? nodes.findLast((node) => !feeding.has(node.id))!.id);
}

export function buildGraph(graphs: Builder, root: LinkedNode): Promise<Image> {
  const built = new Map<LinkedNode, Promise<Image>>();
  async function buildNode(node: LinkedNode): Promise<Image> {
    const inputs = await Promise.all(node.inputs.map(build));
    return graphs.applyNamed(node.operator, node.parameters, inputs).catch((error: unknown) => {
      if (error instanceof SwathError && error.code === 'BAD_USER_INPUT')
        error.message = `Node ${excerpt(node.id)}: ${error.message}`;
      throw error;
    });
  }
  function build(node: LinkedNode): Promise<Image> {
    if (!built.has(node)) built.set(node, buildNode(node));
    return built.get(node)!;
  }
  return build(root);
}

export function graphOf(image: Image): RdaGraph {
  const nodes = nodesOf(image);
  const names = new Map(nodes.map(({ id, operator }, index) => [id, `${operator}_${index + 1}`]));
  const asText = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
  return {
    nodes: nodes.map(({ id, operator, parameters }) => ({
      id: names.get(id)!,
      operator,
      parameters: Object.fromEntries(
        Object.entries(parameters).map(([name, value]) => [name, asText(value)]),
      ),
    })),
    edges: nodes.flatMap(({ id, inputs }) =>
      inputs.map((input, index) => ({
        source: names.get(input.id)!,
        destination: names.get(id)!,
        index: index + 1,
      })),
    ),
  };
}
