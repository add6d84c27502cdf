import { ArgsType, Field, Int, ObjectType, type ClassType } from 'type-graphql';
import { badInput } from '../base/errors.js';
import { checkLimit } from '../base/limit.js';
import type { Page } from '../base/page.js';
import { SafeIntScalar } from './scalars.js';

@ObjectType({ description: 'Where a page stands in its list.' })
export class PageInfo {
  @Field(() => Boolean, { description: 'Whether more follow. To get them, pass `endCursor` as `after`.' })
  hasNextPage!: boolean;

  @Field(() => Boolean, { description: 'Whether this page was asked for with `after`.' })
  hasPreviousPage!: boolean;

  @Field(() => String, {
    nullable: true,
    description: 'The cursor of the first node; null on an empty page.',
  })
  startCursor?: string;

  @Field(() => String, { nullable: true, description: 'The cursor of the last node; null on an empty page.' })
  endCursor?: string;
}

@ArgsType()
export class PageArgs {
  @Field(() => Int, { defaultValue: 10, description: 'The size of the page, up to the limit `pageSize`.' })
  first!: number;

  @Field(() => String, { nullable: true, description: 'The `endCursor` of the page before.' })
  after?: string | null;
}

export function checkPageSize(first: number, limits: { pageSize: number }): void {
  if (first < 0) throw badInput(`"first" is ${first}. A page's size cannot be negative.`);
  checkLimit(limits, 'pageSize', first, 'results in one page', 'Page through them with "after".');
}

export interface Connection<Node> {
  readonly page: Page<Node>;
}

/**
 * Declares `<name>Edge`, and gives the base class of a connection:
 * `@ObjectType({ description }) class JobConnection extends connectionOf('Job', () => Job)<JobRow> {}`.
 * A resolver returns `new JobConnection(page)`.
 */
export function connectionOf(
  name: string,
  node: () => ClassType,
): new <Node>(page: Page<Node>) => Connection<Node> {
  @ObjectType(`${name}Edge`, { description: `One ${name} and its place in the list.` })
  class Edge {
    @Field(() => String, { description: 'Pass it as `after` to go on from here.' })
    cursor!: string;

    @Field(node, { description: `The ${name} itself.` })
    node!: unknown;
  }

  @ObjectType(`${name}Page`)
  class Base<Node> {
    constructor(readonly page: Page<Node>) {}

    @Field(() => [Edge], { description: 'This page, with a cursor for each node.' })
    get edges(): Edge[] {
      return this.page.edges;
    }

    @Field(() => [node()], { description: 'This page, without cursors.' })
    get nodes(): Node[] {
      return this.page.edges.map((edge) => edge.node);
    }

    @Field(() => PageInfo, { description: 'How to get the next page.' })
    get pageInfo(): PageInfo {
      const { edges, hasNextPage, hasPreviousPage } = this.page;
      return { hasNextPage, hasPreviousPage, startCursor: edges[0]?.cursor, endCursor: edges.at(-1)?.cursor };
    }

    @Field(() => SafeIntScalar, { description: 'The exact length of the whole list, not of this page.' })
    async totalCount(): Promise<number> {
      return this.page.totalCount();
    }
  }
  return Base;
}
