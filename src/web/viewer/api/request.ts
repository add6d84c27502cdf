import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
import { authorization, ENDPOINT, socketClient } from '../../session.js';

export type Operation<Result, Variables> = DocumentTypeDecoration<Result, Variables> & { toString(): string };

export interface Failure {
  errors?: { message: string; extensions?: { code?: string } }[];
}

export class ApiError extends Error {
  readonly code?: string;

  constructor({ errors: [first] = [] }: Failure) {
    super(first?.message ?? 'The server did not answer. Is it running?');
    this.code = first?.extensions?.code;
  }
}

export async function request<Result, Variables>(
  operation: Operation<Result, Variables>,
  variables: Variables,
  signal?: AbortSignal,
): Promise<Result> {
  const reply = await fetch(ENDPOINT, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...authorization() },
    body: JSON.stringify({ query: operation, variables }),
    signal,
  })
    .then((response) => response.json() as Promise<Failure & { data?: Result }>)
    .catch((): Failure & { data?: Result } => ({}));
  if (reply.errors || !reply.data) throw new ApiError(reply);
  return reply.data;
}

export async function* subscribe<Result, Variables extends Record<string, unknown>>(
  operation: Operation<Result, Variables>,
  variables: Variables,
): AsyncIterable<Result> {
  try {
    for await (const reply of socketClient().iterate<Result>({ query: operation.toString(), variables })) {
      if (reply.errors || !reply.data) throw new ApiError(reply as Failure);
      yield reply.data;
    }
  } catch (error) {
    // graphql-ws throws the list of a refusal's errors, or the event of a lost socket.
    throw error instanceof ApiError ? error : new ApiError({ errors: Array.isArray(error) ? error : [] });
  }
}

export function graphiqlLink(operation: { toString(): string }, variables: unknown): string {
  const query = operation.toString().replace(/^ {2}/gm, '').trim();
  const handed = new URLSearchParams({ query, variables: JSON.stringify(variables, null, 2) });
  return `${ENDPOINT}#${handed.toString()}`;
}
