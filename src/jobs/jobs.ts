import { randomBytes } from 'node:crypto';
import { EventEmitter } from 'node:events';
import type { Logger } from 'pino';
import type { Registry } from 'prom-client';
import { UNRESTRICTED, type Caller } from '../base/caller.js';
import { decodeCursor, encodeCursor } from '../base/cursor.js';
import { notFound, SwathError } from '../base/errors.js';
import type { Page } from '../base/page.js';
import type { Storage } from '../blob/storage.js';
import type { Database, Session } from '../store/database.js';
import type { Queue } from '../store/queue/queue.js';
import { JobState, type Job, type JobKind } from './job.js';
import type { JobLimits } from './limits.js';
import { jobMetrics } from './metrics.js';
import { addEvent, end, Runner } from './runner.js';
import { isJobId, JOB_CHANNEL, JobTable, type JobFilter } from './table.js';

/** A notification is lost while the database restarts, so watchers also look for themselves. */
const LOOK_AGAIN_MS = 2000;
const CANCEL_WAIT_MS = 5000;

export interface JobsParts {
  database: Database;
  queue: Queue;
  storage: Storage;
  limits: JobLimits;
  log: Logger;
  metrics: Registry;
}

/** Durable work: submit it, follow it, cancel it. */
export class Jobs {
  readonly table: JobTable;
  private readonly runner: Runner;
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private readonly kinds: JobKind<never>[] = [];
  private lastTime = 0;

  constructor(private readonly parts: JobsParts) {
    this.table = new JobTable(parts.database);
    this.runner = new Runner({
      ...parts,
      table: this.table,
      kinds: this.kinds,
      ended: jobMetrics(parts.metrics, this.table),
    });
  }

  /** Makes a kind of job known, which must be done before `start`. Its name is stored with its jobs. */
  define<Input>(name: string, run: JobKind<Input>['run']): JobKind<Input> {
    this.kinds.push({ name, run });
    return { name, run };
  }

  /** With a `concurrency` of 0, jobs are queued here and run elsewhere. */
  async start(concurrency: number): Promise<void> {
    const { database, queue, log } = this.parts;
    await database.listen(JOB_CHANNEL, (id) => {
      if (id === null) return;
      this.changes.emit(`job ${id}`);
      this.runner.heed(id).catch((error: unknown) => log.warn({ err: error }, 'could not read a job'));
    });
    await queue.start((id) => this.runner.run(id), concurrency);
  }

  async close(): Promise<void> {
    this.runner.close();
    await this.parts.queue.close();
  }

  /** The job is stored when this resolves. */
  async submit<Input>(kind: JobKind<Input>, input: Input, caller: Caller): Promise<Job> {
    return (await this.submitIf(() => Promise.resolve(true), kind, input, caller))!;
  }

  /** Submits the job in one transaction with `claim`, unless that answers false. */
  async submitIf<Input>(
    claim: (session: Session, id: string) => Promise<boolean>,
    kind: JobKind<Input>,
    input: Input,
    caller: Caller,
  ): Promise<Job | undefined> {
    await this.checkRoom();
    const job: Job = {
      id: this.nextId(),
      kind: kind.name,
      caller,
      input,
      state: JobState.PENDING,
      attempt: 0,
      cancelRequested: false,
      report: { progress: 0, events: [] },
      createdAt: Date.now(),
      finishedAt: null,
    };
    addEvent(job, 'submitted');
    const stored = await this.parts.queue.add(job.id, async (session) => {
      if (!(await claim(session, job.id))) return false;
      await this.table.insert(session, job);
      return true;
    });
    return stored ? job : undefined;
  }

  async get(id: string, caller: Caller): Promise<Job> {
    const [job] = await this.table.find([id], caller);
    if (!job) throw notFound(`There is no job "${id}". The query "jobs" lists yours.`);
    return job;
  }

  async page(
    filter: JobFilter,
    first: number,
    after: string | null | undefined,
    caller: Caller,
  ): Promise<Page<Job>> {
    const before = after == null ? undefined : decodeCursor<string>(after, isJobId);
    const jobs = await this.table.page(filter, first + 1, before, caller);
    return {
      edges: jobs.slice(0, first).map((node) => ({ node, cursor: encodeCursor(node.id) })),
      hasNextPage: jobs.length > first,
      hasPreviousPage: before !== undefined,
      totalCount: () => this.table.count(filter, caller),
    };
  }

  /** The job once it has stopped, or as it stands if stopping takes more than a few seconds. */
  async cancel(id: string, caller: Caller): Promise<Job> {
    let latest = await this.get(id, caller);
    const asked = await this.table.requestCancel(id);
    if (asked?.state === JobState.PENDING) {
      end(asked, JobState.CANCELED);
      await this.table.save(asked);
    }
    for await (const job of this.watch(id, caller, AbortSignal.timeout(CANCEL_WAIT_MS))) latest = job;
    return latest;
  }

  /** The job as it is, then after each change, until it ends or `signal` aborts. */
  async *watch(id: string, caller: Caller, signal: AbortSignal): AsyncGenerator<Job> {
    let wake = (): void => {};
    const onChange = (): void => wake();
    const timer = setInterval(onChange, LOOK_AGAIN_MS);
    this.changes.on(`job ${id}`, onChange);
    signal.addEventListener('abort', onChange);
    try {
      let seen = '';
      while (!signal.aborted) {
        const changed = new Promise<void>((resolve) => (wake = resolve));
        const job = await this.get(id, caller);
        const now = JSON.stringify([job.state, job.report]);
        if (now !== seen) yield job;
        if (job.finishedAt !== null) return;
        seen = now;
        await changed;
      }
    } finally {
      clearInterval(timer);
      this.changes.off(`job ${id}`, onChange);
      signal.removeEventListener('abort', onChange);
    }
  }

  private async checkRoom(): Promise<void> {
    const pending = await this.table.count({ state: JobState.PENDING }, UNRESTRICTED);
    if (pending < this.parts.limits.pendingJobs) return;
    throw new SwathError(
      'UNAVAILABLE',
      `${pending} jobs are waiting, which is the limit "pendingJobs". Try again when some have run.`,
      { limit: 'pendingJobs' },
    );
  }

  /** Ids sort in the order they were made, and cannot be guessed. */
  private nextId(): string {
    this.lastTime = Math.max(this.lastTime + 1, Date.now());
    return this.lastTime.toString(16).padStart(12, '0') + randomBytes(8).toString('hex');
  }
}
