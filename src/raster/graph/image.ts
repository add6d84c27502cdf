import type { BlobInfo } from '../../blob/blob.js';
import type { Description } from '../description.js';

/** What a worker runs: primitives only, with their files' headers. Plain data. */
export interface Plan {
  id: string;
  operator: string;
  description: Description;
  state: unknown;
  inputs: Plan[];
  files?: BlobInfo[];
}

/** A node of an immutable graph, as its user wrote it. */
export interface Image {
  /** A hash of the graph and of its sources' versions. */
  id: string;
  operator: string;
  parameters: Record<string, unknown>;
  inputs: Image[];
  description: Description;
  plan: Plan;
  /** Its nodes, a shared one counted each time that it is used, and its longest chain of them. */
  size: number;
  depth: number;
}

/** Each distinct node once, inputs first. */
export function nodesOf<Node extends { id: string; inputs: Node[] }>(root: Node): Node[] {
  const seen = new Map<string, Node>();
  (function visit(node: Node): void {
    if (seen.has(node.id)) return;
    node.inputs.forEach(visit);
    seen.set(node.id, node);
  })(root);
  return [...seen.values()];
}

export function filesOf(image: Image): BlobInfo[] {
  return nodesOf(image.plan).flatMap((plan) => plan.files ?? []);
}
