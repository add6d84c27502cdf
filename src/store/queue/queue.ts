import type { Session } from '../database.js';

/** Hands each job's id to a runner, and again if the process dies before the runner returns. */
export interface Queue {
  /** Runs `store` in a transaction and queues the id with it, unless `store` answers false. */
  add(id: string, store: (session: Session) => Promise<boolean>): Promise<boolean>;
  /** Begins to call `run`, at most `concurrency` at a time. An id whose run rejects is tried again. */
  start(run: (id: string) => Promise<void>, concurrency: number): Promise<void>;
  /** Takes no more ids, and waits for the runs under way. */
  close(): Promise<void>;
}
