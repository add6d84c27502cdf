import { readFileSync } from 'node:fs';
import { buildSchema, findBreakingChanges, findDangerousChanges } from 'graphql';
import { expect, test } from 'vitest';
import { shared } from '../support/files.js';

const schemaIn = (file: string) => buildSchema(readFileSync(file, 'utf8'));

test('the schema keeps every promise of the contract, its defaults included', () => {
  const [contract, ours] = [schemaIn(shared('design/contract.graphql')), schemaIn('schema/schema.graphql')];
  expect(findBreakingChanges(contract, ours)).toEqual([]);
  expect(
    findDangerousChanges(contract, ours).filter(({ type }) => type === 'ARG_DEFAULT_VALUE_CHANGE'),
  ).toEqual([]);
});
