import type { Storage } from '../blob/storage.js';
import { jobFolder } from './folders.js';
import type { JobLimits } from './limits.js';
import type { JobTable } from './table.js';
import type { Uploads } from './uploads.js';

const HOUR = 3_600_000;

/** Removes the uploads, jobs and job files whose time is up. Replicas may do so at once. */
export async function removeExpired(
  table: JobTable,
  uploads: Uploads,
  storage: Storage,
  limits: JobLimits,
): Promise<void> {
  const now = Date.now();
  await uploads.removeBefore(Math.floor(now - limits.uploadHours * HOUR));
  await storage.removePartials(now - HOUR);
  for (const job of await table.endedBefore(Math.floor(now - limits.jobHours * HOUR), 1000)) {
    await storage.remove(jobFolder(job));
    await table.remove(job.id);
  }
}
