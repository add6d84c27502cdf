import { buffer } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { parentPort, workerData } from 'node:worker_threads';
import type { Caller } from '../../base/caller.js';
import { badInput, SwathError, type ErrorCode } from '../../base/errors.js';
import type { SourceRules } from '../../blob/rules.js';
import { Sources } from '../../blob/sources.js';
import { checkRelativePath, Storage } from '../../blob/storage.js';
import { filesUnder } from '../files.js';
import type { PortValues } from '../workflow/task.js';
import type { PluginTask, TaskTools } from './plugin.js';

export interface Assignment {
  file: string;
  name: string;
  inputs: PortValues;
  rules: SourceRules;
  caller: Caller;
  folder: string;
}

export type Message =
  | { outputs: PortValues }
  | { progress: number }
  | { warning: string }
  | { error: { code: ErrorCode; message: string } };

const { file, name, inputs, rules, caller, folder } = workerData as Assignment;
const send = (message: Message): void => parentPort!.postMessage(message);
const plugin = (await import(pathToFileURL(file).href)) as { default: { tasks: PluginTask[] } };
const task = plugin.default.tasks.find((one) => one.name === name)!;
const sources = new Sources(rules);
const storage = new Storage(sources);

const tools: TaskTools = {
  list: async (directory) => filesUnder(await sources.locate(directory, caller), sources),
  stream: async (path) => (await sources.open(await sources.locate(path, caller))).stream(),
  read: async (path) => buffer(await tools.stream(path)),
  async write(port, fileName, content) {
    if (!task.outputs?.some((output) => output.name === port && output.type === 'directory')) {
      throw badInput(`${name} wrote to "${port}", which is not one of its output directories.`);
    }
    const bytes =
      typeof content === 'string'
        ? [Buffer.from(content)]
        : content instanceof Uint8Array
          ? [content]
          : content;
    await storage.write(`${folder}/${port}/${checkRelativePath(fileName, 'The file name')}`, bytes);
  },
  progress: (fraction) => send({ progress: Math.min(1, Number(fraction)) }),
  warn: (note) => send({ warning: String(note) }),
};

try {
  const outputs = Object.entries((await task.run(inputs, tools)) ?? {});
  send({ outputs: Object.fromEntries(outputs.map(([port, value]) => [port, String(value)])) });
} catch (error) {
  if (!(error instanceof SwathError)) throw error;
  send({ error: { code: error.code, message: error.message } });
}
