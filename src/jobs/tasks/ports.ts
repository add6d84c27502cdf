import type { z } from 'zod';
import { badInput } from '../../base/errors.js';
import { excerpt } from '../../base/json.js';
import type { PortValues } from '../workflow/task.js';

/** Reads ports' text by a schema. A mistake is named by its port. */
export function readPorts<Schema extends z.ZodType>(
  schema: Schema,
  inputs: Partial<PortValues>,
): z.output<Schema> {
  const { data, error } = schema.safeParse(inputs);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw badInput(`The input "${String(path[0])}" is ${excerpt(inputs[String(path[0])])}: ${message}.`);
}
