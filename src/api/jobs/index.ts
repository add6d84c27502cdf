import type DataLoader from 'dataloader';
import type { Ingests } from '../../jobs/ingests.js';
import type { Job } from '../../jobs/job.js';
import type { Jobs } from '../../jobs/jobs.js';
import { IngestResolver } from './ingestResolver.js';
import { JobResolver } from './jobResolver.js';

export interface JobsContext {
  jobs: Jobs;
  ingests: Ingests;
  limits: { pageSize: number };
  /** By id; null where there is none, or it is another's. */
  jobLoader: DataLoader<string, Job | null>;
}

export const jobsResolvers = [JobResolver, IngestResolver] as const;
