/** One page of a list, with a cursor after each node. */
export interface Page<Node> {
  edges: { cursor: string; node: Node }[];
  hasNextPage: boolean;
  hasPreviousPage: boolean;
  /** Of the whole list. A function, so that only those who ask pay for the count. */
  totalCount(): number | Promise<number>;
}

export function mapPage<From, To>(page: Page<From>, change: (node: From) => To): Page<To> {
  return { ...page, edges: page.edges.map(({ cursor, node }) => ({ cursor, node: change(node) })) };
}
