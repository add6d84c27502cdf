import { execFile } from 'node:child_process';
import { scratch } from './files.js';
import { MAIN } from './server.js';

/** Runs a command that ends by itself, in an empty folder. */
export function swath(args: string[], env: Record<string, string> = {}) {
  const options = { cwd: scratch(), env: { ...process.env, ...env }, timeout: 90_000 };
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) =>
    execFile(process.execPath, [MAIN, ...args], options, (error, stdout, stderr) =>
      resolve({ code: error ? error.code : 0, stdout, stderr }),
    ),
  );
}
