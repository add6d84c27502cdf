import type { Logger } from 'pino';
import type { Caller } from '../../base/caller.js';
import { badInput, notFound, type SwathError } from '../../base/errors.js';
import { checkLimit } from '../../base/limit.js';
import { JobState, stage, type Job, type JobKind, type JobRun, type Outcome, type Work } from '../job.js';
import type { Jobs } from '../jobs.js';
import type { JobLimits } from '../limits.js';
import { isOutage, publicError } from '../runner.js';
import { deliver, locationOf, type DeliveryParts } from './deliver.js';

export const ORDER_KIND = 'orderImagery';

export enum OrderState {
  SUBMITTED = 'SUBMITTED',
  ORDERING = 'ORDERING',
  DELIVERED = 'DELIVERED',
  FAILED = 'FAILED',
}

export interface Acquisition {
  acquisitionId: string;
  state: OrderState;
  location?: string;
  error?: string;
}

/** A job of the kind `orderImagery`, as GBDX's ordering service shows it. */
export interface Order {
  id: string;
  state: OrderState;
  progress: number;
  createdAt: number;
  acquisitions: Acquisition[];
}

function isSettled({ state }: Acquisition): boolean {
  return state === OrderState.DELIVERED || state === OrderState.FAILED;
}

export function orderOf({ id, input, state: jobState, report, createdAt, finishedAt }: Job): Order {
  const acquisitions = ((report.checkpoint ?? input) as Acquisition[]).map((one) =>
    finishedAt === null || isSettled(one)
      ? one
      : { ...one, state: OrderState.FAILED, error: report.error?.message ?? 'The order was canceled.' },
  );
  const any = acquisitions.some(({ state }) => state === OrderState.DELIVERED);
  const ended = any ? OrderState.DELIVERED : OrderState.FAILED;
  const going =
    jobState === JobState.PENDING && !report.checkpoint ? OrderState.SUBMITTED : OrderState.ORDERING;
  return {
    id,
    createdAt,
    acquisitions,
    progress: report.progress,
    state: finishedAt === null ? going : ended,
  };
}

export class Orders {
  private readonly kind: JobKind<Acquisition[]>;
  /** By record. A second order waits for the first, and then finds the work done. */
  private readonly underWay = new Map<string, Promise<unknown>>();

  constructor(private readonly parts: DeliveryParts & { jobs: Jobs; limits: JobLimits; log: Logger }) {
    this.kind = parts.jobs.define(ORDER_KIND, (acquisitions, run) => this.run(acquisitions, run));
  }

  async place(ids: string[], caller: Caller): Promise<Order> {
    const distinct = [...new Set(ids.map((id) => id.trim()))];
    if (distinct.length === 0)
      throw badInput('"ids" is empty. Give the id of a record; the query "catalog" lists them.');
    checkLimit(this.parts.limits, 'orderAcquisitions', distinct.length, 'acquisitions in one order');
    const acquisitions = distinct.map((acquisitionId) => ({ acquisitionId, state: OrderState.SUBMITTED }));
    return orderOf(await this.parts.jobs.submit(this.kind, acquisitions, caller));
  }

  private async run(ordered: Acquisition[], run: JobRun): Promise<Outcome> {
    const acquisitions = (run.checkpoint ?? ordered) as Acquisition[];
    let failure: SwathError | undefined;
    for (const [index, acquisition] of acquisitions.entries()) {
      if (isSettled(acquisition)) continue;
      acquisition.state = OrderState.ORDERING;
      await run.saveCheckpoint(acquisitions);
      try {
        const work = stage(run, index / acquisitions.length, (index + 1) / acquisitions.length);
        acquisition.location = await this.obtain(acquisition.acquisitionId, work);
        acquisition.state = OrderState.DELIVERED;
      } catch (error) {
        if (run.signal.aborted || isOutage(error)) throw error;
        failure = publicError(error, this.parts.log.child({ job: run.id }));
        Object.assign(acquisition, { state: OrderState.FAILED, error: failure.message });
      }
      await run.saveCheckpoint(acquisitions);
    }
    if (failure && acquisitions.every(({ state }) => state === OrderState.FAILED)) throw failure;
    return { result: { acquisitions } };
  }

  private async obtain(id: string, work: Work): Promise<string> {
    const [record] = await this.parts.imagery.catalog.find([id]);
    if (!record) throw notFound(`There is no record "${id}" in the catalog or the archive.`);
    if (record.ordered) return locationOf(record);
    const other = this.underWay.get(record.id);
    if (other) return other.then(() => this.obtain(id, work));
    const delivery = deliver(record, work, this.parts).finally(() => this.underWay.delete(record.id));
    this.underWay.set(
      record.id,
      delivery.catch(() => {}),
    );
    return locationOf(await delivery);
  }
}
