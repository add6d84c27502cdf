import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import { SwathError } from '../../base/errors.js';
import type { Limits } from '../limits.js';
import { publicError, shorten, type PublicError, type Trace } from '../publicError.js';

export type FormattedError = GraphQLFormattedError & PublicError;

/** graphql-js and Apollo each wrap what a resolver or a scalar throws. */
function causeOf(error: unknown): unknown {
  return error instanceof GraphQLError && error.originalError ? causeOf(error.originalError) : error;
}

/** The parser reports its limits as syntax errors. */
function parserLimit(cause: unknown, { queryTokens, queryDepth }: Limits): SwathError | undefined {
  if (cause instanceof RangeError) {
    const message = `The document is nested too deeply: the limit "queryDepth" is ${queryDepth}.`;
    return new SwathError('LIMIT_EXCEEDED', message, { limit: 'queryDepth' });
  }
  if (cause instanceof GraphQLError && cause.message.endsWith('tokens. Parsing aborted.')) {
    const message = `Too many tokens in the document: the limit "queryTokens" is ${queryTokens}. Send large values as variables.`;
    return new SwathError('LIMIT_EXCEEDED', message, { limit: 'queryTokens' });
  }
}

/** Gives every error one of Swath's codes, and hides those that are not the user's to see. */
export function formatError(error: unknown, limits: Limits, trace: Trace): FormattedError {
  if (!(error instanceof GraphQLError)) return publicError(error, trace);
  const { message, locations, path } = error;
  const cause = (!path && parserLimit(causeOf(error), limits)) || causeOf(error);

  // An error with no path came before execution: from the syntax, the schema's rules or a variable.
  const mistaken = !path || (cause instanceof GraphQLError && message.startsWith('Argument "'));
  if (cause instanceof SwathError || !mistaken) return { ...publicError(cause, trace), locations, path };
  return { message: shorten(message), locations, path, extensions: { code: 'BAD_USER_INPUT' } };
}
