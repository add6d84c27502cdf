import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
import { createClient, type ClientOptions } from 'graphql-ws';
import WebSocket from 'ws';
import { scratch } from './files.js';

export const MAIN = resolve(import.meta.dirname, '../../bin/swath.cjs');

/** An operation typed by codegen's `graphql()`, or text where a test builds or misspells one. */
type Operation<Result, Variables> = DocumentTypeDecoration<Result, Variables> | string;

interface Reply<Result> {
  data?: Result;
  errors?: {
    message: string;
    path?: (string | number)[];
    extensions: { code: string; [name: string]: any };
  }[];
}

/** A graphql-ws client that sends `headers` in its first message, and does not reconnect. */
export function socketClient(
  url: string,
  headers: Record<string, string> = {},
  options?: Partial<ClientOptions>,
) {
  return createClient({
    url: `${url.replace('http', 'ws')}/graphql`,
    webSocketImpl: WebSocket,
    connectionParams: headers,
    retryAttempts: 0,
    ...options,
  });
}

export function client(url: string, headers: Record<string, string> = {}) {
  async function send<R = any, V = any>(operation: Operation<R, V>, variables?: V) {
    const response = await fetch(`${url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify({ query: String(operation), variables }),
    });
    return (await response.json()) as Reply<R>;
  }
  return {
    send,
    /** The data of an operation that must succeed. */
    async query<R = any, V = any>(operation: Operation<R, V>, variables?: V) {
      const { data, errors } = await send(operation, variables);
      if (errors) throw new Error(JSON.stringify(errors, null, 1));
      return data as R;
    },
    /** The first error of an operation that must fail. */
    async error<R = any, V = any>(operation: Operation<R, V>, variables?: V) {
      const { data, errors } = await send(operation, variables);
      if (!errors) throw new Error(`Expected an error, and got ${JSON.stringify(data).slice(0, 500)}`);
      return { ...errors[0].extensions, message: errors[0].message };
    },
    /** Every reply of an operation over WebSocket, once it has ended. A refusal is a reply with `errors`. */
    subscribe<R = any, V = any>(operation: Operation<R, V>, variables?: V) {
      const replies: Reply<R>[] = [];
      return new Promise<Reply<R>[]>((resolve, reject) =>
        socketClient(url, headers).subscribe(
          { query: String(operation), variables: variables as any },
          {
            next: (reply) => replies.push(reply as Reply<R>),
            error: (errors) => (Array.isArray(errors) ? resolve([...replies, { errors }]) : reject(errors)),
            complete: () => resolve(replies),
          },
        ),
      );
    },
    /** The sum of the samples on /metrics whose line starts with `name`. */
    async metric(name: string) {
      const lines = (await (await fetch(`${url}/metrics`, { headers })).text()).split('\n');
      return lines
        .filter((line) => line.startsWith(name))
        .reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
    },
  };
}

const running = new Set<ChildProcess>();

async function stop(child: ChildProcess, signal: NodeJS.Signals) {
  if (!running.has(child)) return child.exitCode;
  child.kill(signal);
  return (await once(child, 'exit'))[0] as number | null;
}

export async function stopServers() {
  await Promise.all([...running].map((child) => stop(child, 'SIGKILL')));
}

interface ServeOptions {
  /** Default: one empty folder. Give `[]` for the synthetic sample. */
  paths?: string[];
  command?: 'serve' | 'worker';
  data?: string;
  flags?: string[];
  env?: Record<string, string>;
}

/** Starts the built server as a process on a free port, and waits until it is ready. It ends with the test file. */
export async function serve({
  paths = [scratch()],
  data = scratch(),
  flags = [],
  env,
  command = 'serve',
}: ServeOptions = {}) {
  const child = spawn(process.execPath, [MAIN, command, ...paths, '--port', '0', '--data', data, ...flags], {
    env: { ...process.env, ...env },
  });
  running.add(child);
  child.on('exit', () => running.delete(child));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));

  for (let attempt = 0; attempt < 2400 && running.has(child); attempt++) {
    const url = /Swath is at (http:\/\/[\d.]+:\d+)/.exec(output)?.[1];
    if (url && (await fetch(`${url}/readyz`)).ok) {
      return {
        ...client(url),
        url,
        data,
        pid: child.pid!,
        output: () => output,
        stop: (signal: NodeJS.Signals = 'SIGTERM') => stop(child, signal),
      };
    }
    await sleep(50);
  }
  throw new Error(`The server did not start:\n${output}`);
}

export type Server = Awaited<ReturnType<typeof serve>>;
