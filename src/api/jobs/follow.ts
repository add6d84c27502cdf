import type { Job } from '../../jobs/job.js';
import type { Context } from '../context.js';

/** A subscription's stream of a job. A generator cannot be ended while it waits, so `return` aborts the wait. */
export function follow<View>(
  id: string,
  { jobs, caller }: Context,
  view: (job: Job) => View,
): AsyncIterableIterator<View> {
  const control = new AbortController();
  async function* changes(): AsyncGenerator<View> {
    let sent = '';
    for await (const job of jobs.jobs.watch(id, caller, control.signal)) {
      const now = view(job);
      if (sent !== (sent = JSON.stringify(now))) yield now;
    }
  }
  const stream = changes();
  return {
    next: () => stream.next(),
    return() {
      control.abort();
      return stream.return(undefined);
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
