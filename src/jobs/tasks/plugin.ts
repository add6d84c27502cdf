import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { z } from 'zod';
import { badInput, messageOf, SwathError } from '../../base/errors.js';
import { packageFile } from '../../base/packageFile.js';
import type { SourceRules } from '../../blob/rules.js';
import type { Bytes } from '../../blob/storage.js';
import { functionOf, pluginParts } from '../../learn/pluginParts.js';
import type { LoadedPlugin } from '../../raster/plugins.js';
import type { JobFile, Work } from '../job.js';
import type { Port, PortValues, Task } from '../workflow/task.js';
import type { Assignment, Message } from './pluginWorker.js';

/** What a plug-in's task works with. It reads with the rights of whoever started the workflow. */
export interface TaskTools {
  /** The files in an input directory. */
  list(directory: string): Promise<JobFile[]>;
  read(path: string): Promise<Buffer>;
  stream(path: string): Promise<AsyncIterable<Buffer>>;
  /** Adds a file to an output directory. */
  write(port: string, name: string, content: string | Uint8Array | Bytes): Promise<void>;
  /** From 0 to 1. */
  progress(fraction: number): void;
  warn(note: string): void;
}

/** A task from a plug-in. It gets a thread of its own, which is ended if it is cancelled or times out. */
export interface PluginTask {
  name: string;
  description: string;
  inputs?: Port[];
  outputs?: Port[];
  /** Gives the values of the output strings. A crash starts it again. */
  run(inputs: PortValues, tools: TaskTools): PortValues | void | Promise<PortValues | void>;
}

const port = z.object({
  name: z.string().regex(/^\w+$/),
  type: z.enum(['string', 'directory']),
  description: z.string().default(''),
  required: z.boolean().optional(),
  default: z.string().optional(),
  multiplex: z.boolean().optional(),
});

const schema = z.object({
  name: z.string().regex(/^[\w-]+$/),
  description: z.string(),
  inputs: z.array(port).default([]),
  outputs: z.array(port).default([]),
  run: functionOf<PluginTask['run']>(),
});

async function inThread(workerData: Assignment, work: Work): Promise<PortValues> {
  const worker = new Worker(packageFile('dist/jobs/tasks/pluginWorker.js'), { workerData });
  worker
    .on('error', () => {})
    .on('exit', () => worker.emit('error', new Error('Its thread ended before it did.')));
  try {
    for await (const [message] of on(worker, 'message', { signal: work.signal }) as AsyncIterable<
      [Message]
    >) {
      if ('outputs' in message) return message.outputs;
      if ('error' in message) throw new SwathError(message.error.code, message.error.message);
      if ('warning' in message) work.event('warning', message.warning);
      else work.progress(message.progress);
    }
    return {};
  } catch (error) {
    throw error instanceof SwathError
      ? error
      : badInput(`The plug-in task ${workerData.name} failed: ${messageOf(error)}`);
  } finally {
    await worker.terminate();
  }
}

export function pluginTasks(plugins: LoadedPlugin[], builtIn: Task[], rules: SourceRules): Task[] {
  return pluginParts(plugins, 'tasks', schema, builtIn).map(({ file, ...task }) => ({
    ...task,
    run: (inputs, work) =>
      inThread({ file, name: task.name, inputs, rules, caller: work.caller, folder: work.folder }, work),
  }));
}
