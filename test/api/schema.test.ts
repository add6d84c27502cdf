import { readFileSync } from 'node:fs';
import { buildSchema, isEnumType, isIntrospectionType } from 'graphql';
import { expect, test } from 'vitest';

test('every type, field, argument and enum value has a description', () => {
  const schema = buildSchema(readFileSync('schema/schema.graphql', 'utf8'));
  const types = Object.values(schema.getTypeMap()).filter((type) => !isIntrospectionType(type));
  const everything = types.flatMap((type) => {
    const members = isEnumType(type)
      ? type.getValues()
      : 'getFields' in type
        ? Object.values(type.getFields())
        : [];
    return [
      { path: type.name, ...type },
      ...members.flatMap((member) => [
        { path: `${type.name}.${member.name}`, ...member },
        ...(member.args ?? []).map((argument: any) => ({
          path: `${type.name}.${member.name}(${argument.name})`,
          ...argument,
        })),
      ]),
    ];
  });
  expect(everything.length).toBeGreaterThan(300);
  expect(everything.filter(({ description }) => !description?.trim()).map(({ path }) => path)).toEqual([]);
});
