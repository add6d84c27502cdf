import { setTimeout as sleep } from 'node:timers/promises';

/** Runs `work` now and again `ms` after each run, until the function that this returns is called. */
export function repeat(
  work: (signal: AbortSignal) => Promise<void>,
  ms: number,
  onError: (error: unknown) => void,
): () => Promise<void> {
  const control = new AbortController();
  const { signal } = control;
  const loop = (async () => {
    while (!signal.aborted) {
      await work(signal).catch((error: unknown) => signal.aborted || onError(error));
      await sleep(ms, undefined, { signal }).catch(() => {});
    }
  })();
  return () => {
    control.abort();
    return loop;
  };
}
