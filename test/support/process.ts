import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished, vi } from 'vitest';

/** Starts a program that runs until it is signalled. Its process group ends with the test. */
export function launch(
  command: string,
  args: string[],
  { env, cwd }: Pick<SpawnOptions, 'env' | 'cwd'> = {},
) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, detached: true });
  const closed = once(child, 'close');
  let [output, ended] = ['', false];
  void closed.then(() => (ended = true));
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  onTestFinished(async () => {
    if (!ended) process.kill(-child.pid!, 'SIGTERM');
    await closed;
  });

  return {
    /** Waits until its output matches, and gives the groups. */
    async prints(pattern: RegExp) {
      await vi.waitUntil(() => ended || pattern.test(output), { timeout: 110_000, interval: 100 });
      const groups = pattern.exec(output)?.slice(1);
      if (!groups) throw new Error(`${command} ended without printing ${pattern}:\n${output}`);
      return groups;
    },
    /** Signals the program alone, and gives its exit code once all that it started has ended too. */
    async stop() {
      child.kill('SIGTERM');
      return (await closed)[0] as number | null;
    },
  };
}
