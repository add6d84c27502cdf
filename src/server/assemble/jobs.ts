import { Router } from 'express';
import { jobsContext, type JobsContext } from '../../api/jobs/context.js';
import { Storage } from '../../blob/storage.js';
import { ClassifierStore } from '../../jobs/classify/classifiers.js';
import type { Imagery } from '../../jobs/imagery.js';
import { Inbox } from '../../jobs/inbox/inbox.js';
import { Ingests } from '../../jobs/ingests.js';
import { Jobs } from '../../jobs/jobs.js';
import { Orders } from '../../jobs/order/orders.js';
import { removeExpired } from '../../jobs/retention.js';
import { defineStarters } from '../../jobs/starters.js';
import { allTasks } from '../../jobs/tasks/index.js';
import { Uploads } from '../../jobs/uploads.js';
import { featureSets } from '../../learn/features/sets.js';
import { ForestPool } from '../../learn/forest/pool.js';
import { keepParcels } from '../../sample/parcels.js';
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

export async function assembleJobs(
  core: Core,
  vectors: VectorPart,
  imageryPart: ImageryPart,
): Promise<JobsPart> {
  const { options, database, sources, log } = core;
  const { limits } = options;
  const { library, catalog, pool, scratch, plugins } = imageryPart;
  const imagery: Imagery = {
    catalog,
    scratch,
    images: (caller) => library.images(caller),
    pixels: (signal) => pool.pixels(signal, 'background'),
  };
  const storage = new Storage(sources);
  const forests = new ForestPool(options.workers);
  const classifiers = new ClassifierStore({ database, sources, storage });
  const base = { ...core, limits, workers: options.workers, storage, items: vectors.items, imagery };
  const learning = { forests, classifiers, featureSets: featureSets(plugins) };

  const jobs = new Jobs({ ...base, queue: await openQueue(database, options.database, log) });
  const ingests = new Ingests({ ...base, jobs });
  const parts = { ...base, ...learning, jobs, ingests };
  const tasks = allTasks(parts, plugins);
  const services = { ...parts, tasks, orders: new Orders(parts), start: defineStarters({ ...parts, tasks }) };
  const uploads = new Uploads(database, storage, limits);

  const chores: (() => Promise<void>)[] = [];
  function every(ms: number, what: string, chore: (signal: AbortSignal) => Promise<void>): void {
    chores.push(repeat(chore, ms, (error) => log.warn({ err: error }, `${what} failed`)));
  }

  return {
    context: ({ caller }) => jobsContext(services, caller),
    routes: Router().use(uploadRoutes(uploads), jobFileRoutes(jobs, sources)),
    async start() {
      if (options.sample || !options.database) await keepParcels(vectors.items, options.sample);
      await jobs.start(options.role === 'api' ? 0 : limits.runningJobs);
      every(RETENTION_SWEEP_MS, 'removing expired files', () =>
        removeExpired(jobs.table, uploads, storage, limits),
      );
      for (const place of options.inbox) {
        const inbox = new Inbox(place, parts);
        every(INBOX_SCAN_MS, 'scanning an inbox', (signal) => inbox.scan(signal));
      }
    },
    async close() {
      await Promise.all(chores.map((stop) => stop()));
      await jobs.close();
      await forests.close();
    },
  };
}
