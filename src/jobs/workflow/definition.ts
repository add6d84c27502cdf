import { z } from 'zod';
import { badInput, unsupported } from '../../base/errors.js';
import { isRecord, parseJson } from '../../base/json.js';

/** gbdxtools sends strings; people also write booleans, numbers and, for a filter, objects. */
const value = z
  .unknown()
  .transform((given) => (given == null || typeof given === 'string' ? given : JSON.stringify(given)));

const task = z.object({
  name: z.string().regex(/^\w[\w .-]{0,127}$/, 'use up to 128 letters, digits, spaces, dots, - and _'),
  taskType: z.string(),
  timeout: z.number().positive().max(2_000_000).nullish(),
  inputs: z
    .array(z.object({ name: z.string(), value: value.optional(), source: z.string().nullish() }))
    .default([]),
  outputs: z
    .array(
      z.object({ name: z.string(), persist: z.boolean().nullish(), persistLocation: z.string().nullish() }),
    )
    .default([]),
  callback: z.unknown().optional(),
});

const workflow = z.object({ name: z.string().max(200).nullish(), tasks: z.array(task).min(1) });

export type TaskDefinition = z.output<typeof task>;
export type WorkflowDefinition = z.output<typeof workflow>;

/** GBDX's JSON for a workflow, as an object or as text. What only concerned its containers is ignored. */
export function readDefinition(given: unknown): WorkflowDefinition {
  const json = typeof given === 'string' ? parseJson(given, 'The workflow') : given;
  if (isRecord(json) && json.batch_values != null) {
    throw unsupported('"batch_values" is not supported. Start one workflow for each set of values.');
  }
  const { data, error } = workflow.safeParse(json);
  if (error) {
    const [{ path, message }] = error.issues;
    throw badInput(
      `The workflow is not {name, tasks} as GBDX has it. At ${z.core.toDotPath(path) || 'its top'}: ${message}.`,
    );
  }
  if ((isRecord(json) && json.callback) || data.tasks.some(({ callback }) => callback)) {
    throw unsupported('"callback" is not supported. Subscribe to the job instead.');
  }
  return data;
}
