import { registerEnumType } from 'type-graphql';

/** A GraphQL enum whose values are their own names, from what each one means. */
export function enumOf<Value extends string>(
  name: string,
  description: string,
  meanings: Record<Value, string>,
): object {
  const entries = Object.entries<string>(meanings);
  const members = Object.fromEntries(entries.map(([value]) => [value, value]));
  const valuesConfig = Object.fromEntries(
    entries.map(([value, meaning]) => [value, { description: meaning }]),
  );
  registerEnumType(members, { name, description, valuesConfig });
  return members;
}
