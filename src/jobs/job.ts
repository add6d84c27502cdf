import type { Caller } from '../base/caller.js';
import type { ErrorCode } from '../base/errors.js';

export enum JobState {
  PENDING = 'PENDING',
  RUNNING = 'RUNNING',
  SUCCEEDED = 'SUCCEEDED',
  FAILED = 'FAILED',
  CANCELED = 'CANCELED',
}

export interface JobEvent {
  at: number;
  event: string;
  task?: string;
  note?: string;
}

export interface JobFile {
  name: string;
  /** A `swath://` path. */
  path: string;
  size: number;
}

/** What a piece of work leaves behind. */
export interface Outcome {
  result?: unknown;
  files?: JobFile[];
}

/** The part of a job that changes as it runs. */
export interface Report extends Outcome {
  progress: number;
  events: JobEvent[];
  /** What a run wants to know should it be interrupted and started again. */
  checkpoint?: unknown;
  error?: { code: ErrorCode; message: string };
}

/** Times are epoch milliseconds. */
export interface Job {
  id: string;
  kind: string;
  caller: Caller;
  input: unknown;
  state: JobState;
  /** How many times it was started. Only the latest start may write to the job. */
  attempt: number;
  cancelRequested: boolean;
  report: Report;
  createdAt: number;
  finishedAt: number | null;
}

/** What work needs of whoever runs it: a job's runner, or a workflow. */
export interface Work {
  /** The same on every attempt. */
  id: string;
  caller: Caller;
  signal: AbortSignal;
  /** A `swath://` folder for its files, removed with the job. */
  folder: string;
  progress: (fraction: number) => void;
  event: (event: string, note?: string, task?: string) => void;
}

export interface JobRun extends Work {
  checkpoint: unknown;
  saveCheckpoint(checkpoint: unknown): Promise<void>;
}

/** A kind of job. A crash starts `run` again, so running it twice must leave what running it once does. */
export interface JobKind<Input> {
  name: string;
  run: (input: Input, run: JobRun) => Promise<Outcome>;
}

/** `work`, with its progress from 0 to 1 standing for `from` to `to` of the whole. */
export function stage(work: Work, from: number, to: number): Work {
  return { ...work, progress: (fraction) => work.progress(from + fraction * (to - from)) };
}
