import DataLoader from 'dataloader';
import { Router } from 'express';
import type { JobsContext } from '../../api/jobs/index.js';
import { Storage } from '../../blob/storage.js';
import { Inbox } from '../../jobs/inbox/inbox.js';
import { Ingests } from '../../jobs/ingests.js';
import type { Job } from '../../jobs/job.js';
import { Jobs } from '../../jobs/jobs.js';
import { removeExpired } from '../../jobs/retention.js';
import { Uploads } from '../../jobs/uploads.js';
import { openQueue } from '../../store/queue/open.js';
import { repeat } from '../../store/queue/repeat.js';
import type { Core, Part } from '../part.js';
import { jobFileRoutes } from '../routes/jobFiles.js';
import { uploadRoutes } from '../routes/uploads.js';
import type { ImageryPart } from './imagery.js';
import type { VectorPart } from './vectors.js';

export type JobsPart = Part<JobsContext>;

const INBOX_SCAN_MS = 1000;
const RETENTION_SWEEP_MS = 600_000;

export async function assembleJobs(core: Core, vectors: VectorPart, imagery: ImageryPart): Promise<JobsPart> {
  const { options, database, sources, log } = core;
  const { limits } = options;
  const storage = new Storage(sources);
  const queue = await openQueue(database, options.database, log);
  const base = { ...core, limits, workers: options.workers, storage, items: vectors.items };
  const jobs = new Jobs({ ...base, queue });
  const parts = { ...base, jobs };
  const uploads = new Uploads(database, storage, limits);
  const ingests = new Ingests(parts);

  const chores: (() => Promise<void>)[] = [];
  function every(ms: number, what: string, chore: (signal: AbortSignal) => Promise<void>): void {
    chores.push(repeat(chore, ms, (error) => log.warn({ err: error }, `${what} failed`)));
  }

  return {
    context({ caller }) {
      const jobLoader = new DataLoader<string, Job | null>(async (ids) => {
        const found = new Map((await jobs.table.find(ids, caller)).map((job) => [job.id, job]));
        return ids.map((id) => found.get(id) ?? null);
      });
      return { jobs, ingests, limits, jobLoader };
    },
    routes: Router().use(uploadRoutes(uploads), jobFileRoutes(jobs, sources)),
    async start() {
      await jobs.start(options.role === 'api' ? 0 : limits.runningJobs);
      every(RETENTION_SWEEP_MS, 'removing expired files', () =>
        removeExpired(jobs.table, uploads, storage, limits),
      );
      for (const place of options.inbox) {
        const inbox = new Inbox(place, { ...parts, ingests });
        every(INBOX_SCAN_MS, 'scanning an inbox', (signal) => inbox.scan(signal));
      }
    },
    async close() {
      await Promise.all(chores.map((stop) => stop()));
      await jobs.close();
    },
  };
}
