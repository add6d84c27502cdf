import { buildSchema, graphql, type GraphQLScalarType } from 'graphql';
import { pino } from 'pino';
import { expect, test } from 'vitest';
import { SwathError } from '../../../src/base/errors.js';
import { defaultLimits } from '../../../src/base/limit.js';
import { formatError } from '../../../src/server/graphql/formatError.js';
import { LIMITS } from '../../../src/server/limits.js';

/** The first error of an operation whose scalar and resolver both throw `thrown`, and what was logged. */
async function outcome(source: string, thrown: Error, variableValues = {}) {
  const schema = buildSchema('scalar Shape  type Query { field(shape: Shape, size: Int! = 1): Int }');
  const fail = () => {
    throw thrown;
  };
  Object.assign(schema.getType('Shape') as GraphQLScalarType, { parseValue: fail, parseLiteral: fail });
  const { errors } = await graphql({ schema, source, variableValues, rootValue: { field: fail } });
  let logged = '';
  const log = pino({}, { write: (line) => (logged += line) });
  return { ...formatError(errors![0], defaultLimits(LIMITS), { log, requestId: 'r1' }), logged };
}

test.each([
  ['a resolver', '{ field }'],
  ['a literal', '{ field(shape: 1) }'],
  ['a variable', 'query ($shape: Shape) { field(shape: $shape) }'],
])('an error from %s keeps its code, details and message', async (_, source) => {
  const thrown = new SwathError('LIMIT_EXCEEDED', 'Too many vertices.', { limit: 'vertices' });
  expect(await outcome(source, thrown, { shape: 1 })).toMatchObject({
    message: 'Too many vertices.',
    extensions: { code: 'LIMIT_EXCEEDED', limit: 'vertices' },
    locations: [{ line: 1 }],
    logged: '',
  });
});

test('a fault is logged under the request id, and the client sees only that id', async () => {
  const { logged, ...shown } = await outcome('{ field }', new RangeError('password=hunter2'));
  expect(shown.extensions).toEqual({ code: 'INTERNAL_SERVER_ERROR', requestId: 'r1' });
  expect(JSON.stringify(shown)).not.toContain('hunter2');
  expect(JSON.parse(logged)).toMatchObject({ requestId: 'r1', err: { message: 'password=hunter2' } });
});

test('a full disk says so', async () => {
  const { message, extensions } = await outcome(
    '{ field }',
    Object.assign(new Error('write'), { code: 'ENOSPC' }),
  );
  expect([extensions.code, message]).toEqual(['UNAVAILABLE', expect.stringContaining('disk is full')]);
});

test("a null for a required argument is the caller's mistake", async () => {
  const { extensions } = await outcome('query ($size: Int) { field(size: $size) }', new Error(), {
    size: null,
  });
  expect(extensions.code).toBe('BAD_USER_INPUT');
});

test('a huge bad value is not sent back whole', async () => {
  const size = 'x'.repeat(1_000_000);
  const { message } = await outcome('query ($size: Int) { field(size: $size) }', new Error(), { size });
  expect(message.length).toBeLessThan(2000);
});
