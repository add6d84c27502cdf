import { Counter, Gauge, Histogram, type Registry } from 'prom-client';
import { UNRESTRICTED } from '../base/caller.js';
import { JobState, type Job } from './job.js';
import type { JobTable } from './table.js';

/** Registers the queue's metrics, and gives the function to call when a job ends here. */
export function jobMetrics(registry: Registry, table: JobTable): (job: Job) => void {
  const registers = [registry];
  new Gauge({
    name: 'swath_jobs',
    help: 'Jobs that wait or run, on all replicas.',
    labelNames: ['state'],
    registers,
    async collect() {
      for (const state of [JobState.PENDING, JobState.RUNNING]) {
        // The other metrics are wanted most while the database is down.
        this.set({ state }, await table.count({ state }, UNRESTRICTED).catch(() => NaN));
      }
    },
  });
  const ended = new Counter({
    name: 'swath_jobs_ended_total',
    help: 'Jobs that this server ran to an end state.',
    labelNames: ['kind', 'state'],
    registers,
  });
  const seconds = new Histogram({
    name: 'swath_job_seconds',
    help: "The time from a job's submission to its end.",
    labelNames: ['kind'],
    buckets: [0.1, 1, 10, 60, 600, 3600],
    registers,
  });
  return ({ kind, state, createdAt, finishedAt }) => {
    ended.inc({ kind, state });
    seconds.observe({ kind }, (finishedAt! - createdAt) / 1000);
  };
}
