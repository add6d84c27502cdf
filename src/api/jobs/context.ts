import DataLoader from 'dataloader';
import type { Caller } from '../../base/caller.js';
import type { ClassifierStore } from '../../jobs/classify/classifiers.js';
import type { Ingests } from '../../jobs/ingests.js';
import type { Job } from '../../jobs/job.js';
import type { Jobs } from '../../jobs/jobs.js';
import { ORDER_KIND, orderOf, type Order, type Orders } from '../../jobs/order/orders.js';
import type { Starters } from '../../jobs/starters.js';
import type { Task } from '../../jobs/workflow/task.js';

export interface JobServices {
  jobs: Jobs;
  ingests: Ingests;
  orders: Orders;
  classifiers: ClassifierStore;
  start: Starters;
  tasks: Task[];
  limits: { pageSize: number };
}

export interface JobsContext extends JobServices {
  /** By id; null where there is none, or it is another's. */
  jobLoader: DataLoader<string, Job | null>;
  orderLoader: Pick<DataLoader<string, Order | null>, 'load'>;
}

export function jobsContext(services: JobServices, caller: Caller): JobsContext {
  const jobLoader = new DataLoader<string, Job | null>(async (ids) => {
    const found = new Map((await services.jobs.table.find(ids, caller)).map((job) => [job.id, job]));
    return ids.map((id) => found.get(id) ?? null);
  });
  const load = (id: string): Promise<Order | null> =>
    jobLoader.load(id).then((job) => (job?.kind === ORDER_KIND ? orderOf(job) : null));
  return { ...services, jobLoader, orderLoader: { load } };
}
