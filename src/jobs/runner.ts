import type { Logger } from 'pino';
import { UNRESTRICTED } from '../base/caller.js';
import { SwathError, unsupported } from '../base/errors.js';
import { fullDisk, type Storage } from '../blob/storage.js';
import { restarted } from '../store/failures.js';
import { jobFolder } from './folders.js';
import { JobState, type Job, type JobKind, type JobRun, type Outcome } from './job.js';
import type { JobTable } from './table.js';

/** A job that takes its server down this many times is taken to be the cause. */
const MAX_CRASHES = 3;
const MAX_EVENTS = 1000;
const SAVE_EVERY_MS = 200;

/** Why a run was stopped. `superseded`: another replica took this one for dead and has the job now. */
class Stop extends Error {
  constructor(readonly why: 'canceled' | 'shutdown' | 'superseded') {
    super(`The job was stopped (${why}).`);
  }
}

export interface RunnerParts {
  table: JobTable;
  kinds: JobKind<never>[];
  storage: Storage;
  log: Logger;
  ended(job: Job): void;
}

/** What a job's owner may be told of an error. Anything unforeseen goes to the log alone. */
export function publicError(error: unknown, log: Logger): SwathError {
  const known = error instanceof SwathError ? error : fullDisk(error);
  if (known) return known;
  log.error({ err: error }, 'job failed');
  return new SwathError(
    'UNAVAILABLE',
    "Swath failed unexpectedly. Its log has the cause, under the job's id.",
  );
}

/** Whether work failed only because the database was away, so that the job should run again. */
export function isOutage(error: unknown): boolean {
  return error instanceof SwathError && error.message === restarted().message;
}

export function addEvent(job: Job, event: string, note?: string, task?: string): void {
  job.report.events.push({ at: Date.now(), event, note, task });
}

export function end(job: Job, state: JobState): void {
  job.state = state;
  job.finishedAt = Date.now();
  addEvent(job, state.toLowerCase(), job.report.error?.message);
}

/** Runs the jobs that the queue hands to this process, and records what becomes of them. */
export class Runner {
  private readonly running = new Map<string, AbortController>();
  private closed = false;

  constructor(private readonly parts: RunnerParts) {}

  /** Rejects when the job is still to be done, so that the queue offers it again. */
  async run(id: string): Promise<void> {
    if (this.closed) throw new Stop('shutdown');
    const control = new AbortController();
    this.running.get(id)?.abort(new Stop('superseded'));
    this.running.set(id, control);
    try {
      const job = await this.parts.table.claim(id);
      if (job) await this.attempt(job, control);
    } finally {
      if (this.running.get(id) === control) this.running.delete(id);
    }
  }

  /** Stops a job of this process if its owner has asked for that, on any replica. */
  async heed(id: string): Promise<void> {
    if (!this.running.has(id)) return;
    const [job] = await this.parts.table.find([id], UNRESTRICTED);
    if (job?.cancelRequested) this.running.get(id)?.abort(new Stop('canceled'));
  }

  /** Stops every run. Their jobs go back to PENDING. */
  close(): void {
    this.closed = true;
    for (const control of this.running.values()) control.abort(new Stop('shutdown'));
  }

  private async attempt(job: Job, control: AbortController): Promise<void> {
    const { table, storage, log } = this.parts;
    try {
      const outcome = await this.perform(job, control);
      Object.assign(job.report, outcome, { progress: 1 });
      end(job, JobState.SUCCEEDED);
    } catch (error) {
      const why = (control.signal.reason as Stop | undefined)?.why;
      if (why === 'superseded') return;
      if (why === 'shutdown') {
        job.state = JobState.PENDING;
        addEvent(job, 'paused', 'The server is shutting down.');
        await table.save(job);
        throw error;
      }
      if (!why && isOutage(error)) throw error;
      if (!why) {
        const { code, message } = publicError(error, log.child({ job: job.id }));
        job.report.error = { code, message };
      }
      end(job, why ? JobState.CANCELED : JobState.FAILED);
    }
    if (!(await table.save(job))) return;
    this.parts.ended(job);
    if (job.state !== JobState.SUCCEEDED) await storage.remove(jobFolder(job));
  }

  private async perform(job: Job, control: AbortController): Promise<Outcome> {
    const { report } = job;
    let unsaved = false;
    const save = async (): Promise<void> => {
      unsaved = false;
      const stored = await this.parts.table.save(job);
      if (!stored || stored.cancelRequested) control.abort(new Stop(stored ? 'canceled' : 'superseded'));
    };
    const run: JobRun = {
      id: job.id,
      caller: job.caller,
      signal: control.signal,
      folder: jobFolder(job),
      checkpoint: report.checkpoint,
      saveCheckpoint(checkpoint) {
        report.checkpoint = checkpoint;
        return save();
      },
      progress(fraction) {
        // 1 is kept for the end, and a bar never moves back.
        const rounded = Math.min(Math.floor(fraction * 1000), 999) / 1000;
        if (rounded > report.progress) [report.progress, unsaved] = [rounded, true];
      },
      event(event, note, task) {
        if (report.events.length < MAX_EVENTS) addEvent(job, event, note, task);
        unsaved = true;
      },
    };

    const kind = this.begin(job);
    await save();
    control.signal.throwIfAborted();
    let ticks = 0;
    let saving: Promise<void> | undefined;
    const timer = setInterval(() => {
      // Saving also finds a request to cancel whose notification was lost.
      if (!unsaved && ++ticks % 10 !== 0) return;
      // Progress that a database outage loses is written with the next save.
      saving ??= save()
        .catch(() => void (unsaved = true))
        .finally(() => (saving = undefined));
    }, SAVE_EVERY_MS);
    try {
      return await kind.run(job.input as never, run);
    } finally {
      clearInterval(timer);
    }
  }

  private begin(job: Job): JobKind<never> {
    const kind = this.parts.kinds.find(({ name }) => name === job.kind);
    if (!kind) throw unsupported(`This server runs no jobs of the kind "${job.kind}". Upgrade Swath.`);
    const crashes = job.attempt - 1 - job.report.events.filter(({ event }) => event === 'paused').length;
    if (crashes >= MAX_CRASHES) {
      throw new SwathError(
        'UNAVAILABLE',
        `The server died or lost its database ${crashes} times while it ran this job. Look in its log for the cause, such as too little memory.`,
      );
    }
    job.report.progress = 0;
    if (job.attempt === 1) addEvent(job, 'started');
    else addEvent(job, 'restarted', 'The run before this one was interrupted.');
    return kind;
  }
}
