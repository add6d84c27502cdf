import type { Caller } from '../../base/caller.js';
import { badInput, SwathError, unsupported } from '../../base/errors.js';
import { checkLimit } from '../../base/limit.js';
import { didYouMean } from '../../base/suggest.js';
import type { Sources } from '../../blob/sources.js';
import { savedPath } from '../folders.js';
import type { JobLimits } from '../limits.js';
import { readDefinition, type TaskDefinition } from './definition.js';
import { portNamed, type Port, type PortValues, type Task } from './task.js';

const DEFAULT_TIMEOUT_SECONDS = 36_000;

/** One checked task. Plain data, since it is stored with the job. */
export interface Step {
  name: string;
  type: string;
  timeoutSeconds: number;
  values: PortValues;
  /** Inputs that another step's output feeds. */
  links: { port: string; step: string; output: string }[];
  /** The `swath://` folder of each output that is kept. */
  saves: Record<string, string>;
}

export interface Plan {
  name?: string;
  /** Each after those that it depends on. */
  steps: Step[];
}

export interface Planning {
  tasks: Task[];
  sources: Sources;
  limits: JobLimits;
  caller: Caller;
}

function advice(name: string, options: string[]): string {
  return didYouMean(name, options) || (options.length > 0 ? ` Use one of ${options.join(', ')}.` : '');
}

export function taskOfType(type: string, tasks: Task[]): Task {
  // GBDX's types may carry a version, as in AOP_Strip_Processor:0.0.4.
  const [name] = type.split(':');
  const task = tasks.find((one) => one.name === name);
  if (!task)
    throw badInput(
      `There is no task type "${name}".${advice(
        name,
        tasks.map((one) => one.name),
      )}`,
    );
  return task;
}

function findPort(task: Task, side: 'input' | 'output', name: string): Port {
  const ports = task[`${side}s`];
  const port = portNamed(ports, name);
  if (port) return port;
  if (task.unimplemented?.includes(name)) {
    throw unsupported(`Swath's ${task.name} does not implement the port "${name}". Leave it out.`);
  }
  throw badInput(
    `${task.name} has no ${side} "${name}".${advice(
      name,
      ports.map((one) => one.name),
    )}`,
  );
}

function link(
  port: Port,
  source: string,
  all: TaskDefinition[],
  tasks: Task[],
): Omit<Step['links'][0], 'port'> {
  const [step, output, extra] = source.split(':');
  if (!output || extra) throw badInput(`The source "${source}" is not written task:port.`);
  const from = all.find(({ name }) => name === step);
  if (!from)
    throw badInput(
      `The source "${source}" names no task.${advice(
        step,
        all.map(({ name }) => name),
      )}`,
    );
  const { type } = findPort(taskOfType(from.taskType, tasks), 'output', output);
  // A path is also a string, but a string that a task made up has not been checked as a path.
  if (port.type === 'directory' && type !== 'directory') {
    throw badInput(`The input "${port.name}" takes a directory, and ${source} is a string.`);
  }
  return { step, output };
}

async function toStep(given: TaskDefinition, all: TaskDefinition[], planning: Planning): Promise<Step> {
  const { tasks, sources, caller } = planning;
  const task = taskOfType(given.taskType, tasks);
  const timeoutSeconds = given.timeout ?? DEFAULT_TIMEOUT_SECONDS;
  const step: Step = { name: given.name, type: task.name, timeoutSeconds, values: {}, links: [], saves: {} };
  const fed = new Set<string>();
  for (const { name, value, source } of given.inputs) {
    if (value == null && source == null) continue;
    const port = findPort(task, 'input', name);
    const isTaken = Object.hasOwn(step.values, name) || step.links.some((one) => one.port === name);
    if (isTaken || (value != null && source != null)) throw badInput(`The input "${name}" is given twice.`);
    fed.add(port.name);
    if (source != null) step.links.push({ port: name, ...link(port, source, all, tasks) });
    else step.values[name] = port.type === 'directory' ? await sources.locate(value!, caller) : value!;
  }
  for (const port of task.inputs.filter(({ name }) => !fed.has(name))) {
    if (port.required) throw badInput(`The input "${port.name}" is required. ${port.description}`);
    if (port.default !== undefined) step.values[port.name] = port.default;
  }
  for (const { name, persist, persistLocation } of given.outputs) {
    findPort(task, 'output', name);
    if (!(persist ?? persistLocation)) continue;
    step.saves[name] = savedPath(persistLocation || `${given.name}/${name}`, caller, 'The persistLocation');
  }
  task.check?.(step.values, { caller });
  return step;
}

function inOrder(steps: Step[]): Step[] {
  const ordered = new Set<Step>();
  function visit(step: Step, path: string[]): void {
    if (ordered.has(step)) return;
    if (path.includes(step.name)) {
      const cycle = [...path.slice(path.indexOf(step.name)), step.name].join(' needs ');
      throw badInput(`The tasks form a cycle: ${cycle}.`);
    }
    for (const { step: name } of step.links)
      visit(
        steps.find((one) => one.name === name)!,
        [...path, step.name],
      );
    ordered.add(step);
  }
  for (const step of steps) visit(step, []);
  return [...ordered];
}

/** Checks all that can be known of a workflow before it runs. */
export async function planWorkflow(json: unknown, planning: Planning): Promise<Plan> {
  const { name, tasks } = readDefinition(json);
  checkLimit(planning.limits, 'workflowTasks', tasks.length, 'tasks in a workflow');
  const steps: Step[] = [];
  for (const task of tasks) {
    if (steps.some((step) => step.name === task.name)) throw badInput(`Two tasks are named "${task.name}".`);
    const step = await toStep(task, tasks, planning).catch((error: unknown) => {
      if (!(error instanceof SwathError)) throw error;
      throw new SwathError(error.code, `Task "${task.name}": ${error.message}`, error.details);
    });
    steps.push(step);
  }
  return { name: name ?? undefined, steps: inOrder(steps) };
}
