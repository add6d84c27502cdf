import { buildSchema, parse } from 'graphql';
import { expect, test } from 'vitest';
import { UNRESTRICTED, type Caller } from '../../../src/base/caller.js';
import { defaultLimits } from '../../../src/base/limit.js';
import { operationChecker } from '../../../src/server/graphql/checkOperation.js';
import { LIMITS } from '../../../src/server/limits.js';

const schema = buildSchema(`
  type Query { items(first: Int! = 10): [Item!]! }
  type Item { id: ID!, self: Item!, items(first: Int! = 10): [Item!]! }
  type Mutation { saveTemplate: Boolean, registerImagery: Boolean }
`);

function check(query: string, { limits = {}, variables = {}, caller = UNRESTRICTED } = {}): any {
  const checker = operationChecker(schema, { ...defaultLimits(LIMITS), ...limits });
  return checker({ document: parse(query), variables }, caller)[0];
}

const repeat = (count: number, piece: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => piece(index)).join(' ');

test.each([
  ['literals', '{ items(first: 20) { id items(first: 5) { id } } }', {}, 1 + 20 * 2 + 100],
  ['defaults', '{ items { items { id } } }', {}, 1 + 10 + 100],
  ['a variable', 'query ($n: Int!) { items(first: $n) { id } }', { n: 70 }, 71],
  ["a variable's default", 'query ($n: Int = 70) { items(first: $n) { id } }', {}, 71],
  ['fragments', '{ items { ...A } } fragment A on Item { items { id } }', {}, 1 + 10 + 100],
  ['a negative size', '{ a: items(first: -99) { id } b: items { id } }', {}, 2 + 11],
])('cost multiplies page sizes given by %s', (_, query, variables, cost) => {
  expect(check(query, { variables, limits: { queryCost: cost } })).toBeUndefined();
  expect(check(query, { variables, limits: { queryCost: cost - 1 } }).details).toEqual({
    limit: 'queryCost',
  });
});

test('depth is counted through fragments', () => {
  const query = '{ items { self { ...A } } } fragment A on Item { self { id } }';
  expect(check(query, { limits: { queryDepth: 4 } })).toBeUndefined();
  expect(check(query, { limits: { queryDepth: 3 } }).details).toEqual({ limit: 'queryDepth' });
});

test('large real requests are within the default limits', () => {
  expect(check(`{ items(first: 10000) { ${repeat(60, (n) => `f${n}: id`)} } }`)).toBeUndefined();
  expect(check(`{ ${repeat(1000, (n) => `f${n}: items { id self { id } }`)} }`)).toBeUndefined();
});

test.each([
  ['a field repeated within the token limit', `{ items { ${'id '.repeat(20_000)} } }`],
  ['repeats that meet only when merged', `{ ${repeat(100, () => `items { ${'id '.repeat(100)} }`)} }`],
  [
    'repeats in an operation that is not run',
    `query A { items { id } } query B { items { ${'id '.repeat(9000)} } }`,
  ],
  [
    'fragments that double at each level',
    `{ items { ...F0 } } fragment F30 on Item { id }
     ${repeat(30, (n) => `fragment F${n} on Item { a: self { ...F${n + 1} } b: self { ...F${n + 1} } }`)}`,
  ],
])('%s is refused before validation compares it', (_, query) => {
  expect(check(query).code).toBe('LIMIT_EXCEEDED');
});

test('a fragment that spreads itself is a mistake, not a loop', () => {
  expect(check('{ items { ...A } } fragment A on Item { self { ...A } }').message).toContain('within itself');
});

test("a mutation's scope holds behind an alias or a fragment", () => {
  const caller: Caller = { id: 'ann', groups: [], scopes: ['read', 'write'] };
  expect(check('mutation { saveTemplate }', { caller })).toBeUndefined();
  expect(check('mutation { saveTemplate: registerImagery }', { caller }).code).toBe('FORBIDDEN');
  expect(check('mutation { ...M } fragment M on Mutation { registerImagery }', { caller }).code).toBe(
    'FORBIDDEN',
  );
});
