import { readFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { badInput, messageOf, SwathError } from '../base/errors.js';
import { hashOf } from '../base/hash.js';
import { isRecord } from '../base/json.js';
import { DATA_TYPES, type DataType } from './dataType.js';
import type { Operator } from './graph/operator.js';
import { blockwise, type Patch } from './operators/blockwise.js';
import { uncalibrated } from './operators/pointwise.js';

export type { Patch };

export type PluginParameters = Record<string, number | string | boolean | number[]>;

/** An operator from a plug-in. It runs in the pixel threads, on whatever window and level is being read. */
export interface PluginOperator<Parameters extends PluginParameters = PluginParameters> {
  name: string;
  description: string;
  /** Each parameter's default, which also gives its type. */
  parameters?: Parameters;
  /** How many pixels it needs round those that it computes. Default: 0. */
  margin?: number;
  /** The names of the bands that it gives. Default: the input's. */
  bands?: string[];
  /** Default: FLOAT32. */
  dataType?: DataType;
  /** An array for each band, as large as the patch; NaN masks a pixel. It must depend on nothing but its arguments. */
  compute(patch: Patch, parameters: Parameters): ArrayLike<number>[] | Promise<ArrayLike<number>[]>;
}

export interface LoadedPlugin {
  file: string;
  /** The module's default export. Other layers take their own parts from it. */
  exported: Record<string, unknown>;
  operators: Operator[];
}

const operatorSchema = z.object({
  name: z.string().regex(/^\w+$/),
  description: z.string(),
  parameters: z
    .record(z.string(), z.union([z.number(), z.string(), z.boolean(), z.array(z.number())]))
    .default({}),
  margin: z.int().min(0).max(512).default(0),
  bands: z.array(z.string()).min(1).optional(),
  dataType: z.enum(Object.keys(DATA_TYPES) as DataType[]).default('FLOAT32'),
  compute: z.custom<PluginOperator['compute']>((value) => typeof value === 'function', 'Expected a function'),
});

function schemaLike(example: PluginParameters[string]): z.ZodType {
  if (typeof example === 'number') return z.number().default(example);
  if (typeof example === 'string') return z.string().default(example);
  return typeof example === 'boolean' ? z.boolean().default(example) : z.array(z.number()).default(example);
}

function toOperator(
  { parameters, bands, compute, ...rest }: z.output<typeof operatorSchema>,
  version: string,
): Operator {
  return blockwise({
    ...rest,
    version,
    parameters: Object.fromEntries(
      Object.entries(parameters).map(([name, example]) => [name, schemaLike(example)]),
    ),
    bands: (input) => bands?.map((name) => ({ name })) ?? uncalibrated(input.bands),
    async compute(patch, given) {
      try {
        return await compute(patch, given as PluginParameters);
      } catch (error) {
        throw badInput(`The plug-in operator ${rest.name} failed: ${messageOf(error)}`);
      }
    },
  });
}

async function loadPlugin(file: string): Promise<LoadedPlugin> {
  const refuse = (why: string): SwathError =>
    badInput(`The plug-in ${basename(file)} cannot be used: ${why}`);
  const module = (await import(pathToFileURL(file).href).catch((error: unknown) => {
    throw refuse(
      /\.[cm]?ts$/.test(file) ? 'compile it to JavaScript first.' : messageOf(error).split('\n')[0],
    );
  })) as { default?: unknown };
  if (!isRecord(module.default))
    throw refuse('its default export must be an object, such as { operators: [...] }.');
  const parsed = z.array(operatorSchema).default([]).safeParse(module.default.operators);
  if (!parsed.success)
    throw refuse(`at operators.${parsed.error.issues[0].path.join('.')}: ${parsed.error.issues[0].message}.`);
  const version = hashOf(await readFile(file, 'utf8'));
  return {
    file,
    exported: module.default,
    operators: parsed.data.map((operator) => toOperator(operator, version)),
  };
}

export function loadPlugins(files: string[]): Promise<LoadedPlugin[]> {
  return Promise.all(files.map((file) => loadPlugin(resolve(file))));
}
