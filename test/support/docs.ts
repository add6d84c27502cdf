import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { getOperationAST, parse } from 'graphql';
import type { Server } from './server.js';

export interface Example {
  query: string;
  variables: Record<string, unknown>;
}

export function readPage(page: string) {
  return readFileSync(resolve(import.meta.dirname, '../..', page), 'utf8');
}

/** A page's `graphql` blocks, each with the `json variables` block after it. A `graphql schema` block is no operation. */
export function examplesIn(page: string): Example[] {
  const blocks = [...readPage(page).matchAll(/^```(.*)\n([^]*?)^```$/gm)];
  return blocks.flatMap(([, language, query], index) => {
    const [, nextLanguage, next] = blocks[index + 1] ?? [];
    const variables = nextLanguage === 'json variables' ? JSON.parse(next) : {};
    return language === 'graphql' ? [{ query, variables }] : [];
  });
}

type Variables = Record<string, unknown>;

/** Gives an example's data; for a subscription, that of its last event. */
export async function runExample(server: Pick<Server, 'query' | 'subscribe'>, { query, variables }: Example) {
  if (getOperationAST(parse(query))?.operation !== 'subscription') return server.query(query, variables);
  const last = (await server.subscribe(query, variables)).at(-1);
  if (!last || last.errors) throw new Error(JSON.stringify(last?.errors ?? 'No event came.'));
  return last.data;
}

/**
 * Runs a page's examples in order, and gives their data. Any error fails the test. `fill` gives more variables,
 * such as the id of the job that an earlier example started; it may also wait for that job.
 */
export async function runExamples(
  server: Pick<Server, 'query' | 'subscribe'>,
  page: string,
  fill: (earlier: any[], query: string) => Variables | Promise<Variables> = () => ({}),
) {
  const examples = examplesIn(page);
  if (examples.length === 0) throw new Error(`${page} has no GraphQL example.`);
  const results: any[] = [];
  for (const { query, variables } of examples) {
    const example = { query, variables: { ...variables, ...(await fill(results, query)) } };
    results.push(
      await runExample(server, example).catch((error) => {
        throw new Error(`An example in ${page} failed:\n${query}\n${error.message}`);
      }),
    );
  }
  return results;
}
