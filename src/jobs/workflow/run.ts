import type { Logger } from 'pino';
import { badSource, SwathError } from '../../base/errors.js';
import type { Sources } from '../../blob/sources.js';
import type { Storage } from '../../blob/storage.js';
import { copyFiles, filesUnder } from '../files.js';
import { stage, type JobFile, type JobRun, type Outcome, type Work } from '../job.js';
import { isOutage, publicError } from '../runner.js';
import { taskOfType, type Plan, type Step } from './plan.js';
import type { PortValues, Task } from './task.js';

export interface WorkflowParts {
  tasks: Task[];
  sources: Sources;
  storage: Storage;
  log: Logger;
}

interface Finished {
  name: string;
  outputs: PortValues;
  files: JobFile[];
}

async function runStep(
  step: Step,
  finished: Finished[],
  work: Work,
  parts: WorkflowParts,
): Promise<Finished> {
  const { sources, storage } = parts;
  const task = taskOfType(step.type, parts.tasks);
  const inputs = { ...step.values };
  for (const link of step.links)
    inputs[link.port] = finished.find(({ name }) => name === link.step)!.outputs[link.output];
  // An interrupted attempt may have left files that this one would not write again.
  await storage.remove(work.folder);
  const strings = (await task.run(inputs, work)) ?? {};
  work.signal.throwIfAborted();

  const done: Finished = { name: step.name, outputs: {}, files: [] };
  for (const { name, type } of task.outputs) {
    const [folder, saved] = [`${work.folder}/${name}`, step.saves[name] as string | undefined];
    if (type === 'string') {
      if (strings[name] === undefined) throw badSource(`It gave no value for its output "${name}".`);
      if (saved) await storage.write(`${folder}/${name}.txt`, [Buffer.from(strings[name])]);
    }
    let files = await filesUnder(folder, sources);
    if (saved && files.length > 0) files = await copyFiles(folder, saved, parts, work);
    // Later tasks read the job's own copy, since a saved folder may also hold other runs' files.
    done.outputs[name] = type === 'string' ? strings[name] : folder;
    done.files.push(...files.map((file) => ({ ...file, name: `${step.name}/${name}/${file.name}` })));
  }
  return done;
}

/** Tasks run one at a time, since each uses every core. A restart goes on after the last one that finished. */
export async function runWorkflow(
  { name, steps }: Plan,
  run: JobRun,
  parts: WorkflowParts,
): Promise<Outcome> {
  const finished = (run.checkpoint ?? []) as Finished[];
  const isFinished = (step: string): boolean => finished.some((one) => one.name === step);
  let failure: SwathError | undefined;

  for (const [index, step] of steps.entries()) {
    if (isFinished(step.name)) continue;
    const event = (what: string, note?: string): void => run.event(what, note, step.name);
    const missing = step.links.find((link) => !isFinished(link.step));
    if (missing) {
      event('skipped', `It needs ${missing.step}:${missing.output}, and that task did not succeed.`);
      continue;
    }
    const deadline = AbortSignal.timeout(Math.ceil(step.timeoutSeconds * 1000));
    const work: Work = {
      ...stage(run, index / steps.length, (index + 1) / steps.length),
      id: `${run.id}-${index}`,
      folder: `${run.folder}/${step.name}`,
      signal: AbortSignal.any([run.signal, deadline]),
      event,
    };
    event('started');
    try {
      finished.push(await runStep(step, finished, work, parts));
    } catch (error) {
      if (run.signal.aborted || isOutage(error)) throw error;
      const { code, message } = deadline.aborted
        ? {
            code: 'LIMIT_EXCEEDED' as const,
            message: `It ran past its timeout of ${step.timeoutSeconds} s.`,
          }
        : publicError(error, parts.log.child({ job: run.id }));
      event(deadline.aborted ? 'timedout' : 'failed', message);
      const told = `Task "${step.name}" failed: ${message}`;
      failure ??= new SwathError(code, told);
      continue;
    }
    const saved = Object.values(step.saves);
    event('succeeded', saved.length > 0 ? `Saved under ${saved.join(' and ')}.` : undefined);
    await run.saveCheckpoint(finished);
  }
  if (failure) throw failure;

  return {
    result: { name, tasks: Object.fromEntries(finished.map((one) => [one.name, one.outputs])) },
    files: finished.flatMap(({ files }) => files),
  };
}
