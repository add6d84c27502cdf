import type { z } from 'zod';
import type { Caller } from '../../base/caller.js';
import { badInput, SwathError } from '../../base/errors.js';
import { hashOf } from '../../base/hash.js';
import { excerpt } from '../../base/json.js';
import { checkLimit } from '../../base/limit.js';
import { didYouMean } from '../../base/suggest.js';
import type { Sources } from '../../blob/sources.js';
import type { HeaderReader } from '../formats/headers.js';
import type { RasterLimits } from '../limits.js';
import type { Image, Plan } from './image.js';
import type { Given, Operator } from './operator.js';
import { parseParameters } from './parameters.js';

export const DEEPEST_GRAPH = 200;

export interface BuilderOptions {
  /** Those that a graph may name. */
  operators: ReadonlyMap<string, Operator>;
  sources: Sources;
  limits: RasterLimits;
  readHeader: HeaderReader;
  caller: Caller;
}

/** Adds nodes to graphs for one caller. It reads headers, and never a pixel. */
export interface Builder extends BuilderOptions {
  apply<Shape extends z.ZodRawShape>(
    operator: Operator<Shape>,
    parameters: NoInfer<Given<Shape>>,
    ...inputs: Image[]
  ): Promise<Image>;
  applyNamed(name: string, parameters: Record<string, unknown>, inputs: Image[]): Promise<Image>;
}

export function operatorNamed(operators: BuilderOptions['operators'], name: string): Operator {
  const operator = operators.get(name);
  if (operator) return operator;
  throw badInput(
    `There is no operator ${excerpt(name)}.${didYouMean(name, operators.keys())} The query "operators" lists them.`,
  );
}

function checkInputs({ name, inputs: [least, most] = [1, 1] }: Operator, count: number): void {
  if (count >= least && count <= most) return;
  const expected = least === most ? least : most === Infinity ? `at least ${least}` : `${least} to ${most}`;
  throw badInput(`${name} takes ${expected} input${most === 1 ? '' : 's'}, and has ${count}.`);
}

/** Whatever else `options` holds is there for the operators too. */
export function createBuilder<Options extends BuilderOptions>(options: Options): Builder & Options {
  async function planOf(operator: Operator, parameters: Image['parameters'], inputs: Image[]): Promise<Plan> {
    if ('expand' in operator) return (await operator.expand(parameters, inputs, builder)).plan;
    const { description, state, files } = await operator.describe(
      parameters,
      inputs.map((input) => input.description),
      builder,
    );
    const plans = inputs.map((input) => input.plan);
    const versions = [operator.version, files?.map((file) => file.version)];
    const id = hashOf([operator.name, parameters, plans.map((plan) => plan.id), versions]);
    return { id, operator: operator.name, description, state, inputs: plans, files };
  }

  async function add(operator: Operator, given: Record<string, unknown>, inputs: Image[]): Promise<Image> {
    checkInputs(operator, inputs.length);
    const size = inputs.reduce((sum, input) => sum + input.size, 1);
    const depth = 1 + Math.max(0, ...inputs.map((input) => input.depth));
    checkLimit(
      options.limits,
      'graphNodes',
      size,
      'nodes in one graph',
      'Export a part of it, and go on from the file.',
    );
    if (depth > DEEPEST_GRAPH)
      throw new SwathError('LIMIT_EXCEEDED', `A graph may be at most ${DEEPEST_GRAPH} operators deep.`);
    const parameters = parseParameters(operator, given);
    const plan = await planOf(operator, parameters, inputs);
    const id = hashOf([operator.name, parameters, inputs.map((input) => input.id), plan.id]);
    return {
      id,
      operator: operator.name,
      parameters,
      inputs,
      description: plan.description,
      plan,
      size,
      depth,
    };
  }

  const builder: Builder & Options = {
    ...options,
    apply: (operator, parameters, ...inputs) => add(operator, parameters, inputs),
    applyNamed: async (name, parameters, inputs) =>
      add(operatorNamed(options.operators, name), parameters, inputs),
  };
  return builder;
}
