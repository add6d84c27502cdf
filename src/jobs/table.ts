import type { Caller } from '../base/caller.js';
import type { Database, Session } from '../store/database.js';
import { join, sql, type Sql } from '../store/sql.js';
import { JobState, type Job, type Report } from './job.js';

/** Carries the id of each job that changes, to every replica. */
export const JOB_CHANNEL = 'swath_jobs';

interface JobRow {
  id: string;
  kind: string;
  caller: string;
  input: string;
  state: JobState;
  attempt: number;
  cancel_requested: boolean;
  report: string;
  created_at: number;
  finished_at: number | null;
}

export interface JobFilter {
  state?: JobState | null;
  kind?: string | null;
}

export function isJobId(id: unknown): boolean {
  return typeof id === 'string' && /^[\da-f]{28}$/.test(id);
}

function toJob(row: JobRow): Job {
  return {
    id: row.id,
    kind: row.kind,
    caller: JSON.parse(row.caller) as Caller,
    input: JSON.parse(row.input),
    state: row.state,
    attempt: row.attempt,
    cancelRequested: row.cancel_requested,
    report: JSON.parse(row.report) as Report,
    createdAt: row.created_at,
    finishedAt: row.finished_at,
  };
}

/** A caller's own rows. Administrators also see those that Swath made itself, such as an inbox's jobs. */
export function ownedBy(caller: Caller): Sql {
  if (caller.id === null) return sql`TRUE`;
  if (caller.scopes.includes('admin')) return sql`(owner = ${caller.id} OR owner IS NULL)`;
  return sql`owner = ${caller.id}`;
}

function matching({ state, kind }: JobFilter, caller: Caller): Sql {
  const conditions = [ownedBy(caller)];
  if (state) conditions.push(sql`state = ${state}`);
  if (kind) conditions.push(/^\w+$/.test(kind) ? sql`kind = ${kind}` : sql`FALSE`);
  return join(conditions, ' AND ');
}

export class JobTable {
  /** DuckDB refuses two updates of one row at once, so they take turns. */
  private lastUpdate: Promise<unknown> = Promise.resolve();

  constructor(private readonly database: Database) {}

  async insert(session: Session, job: Job): Promise<void> {
    const [caller, input, report] = [job.caller, job.input, job.report].map((part) => JSON.stringify(part));
    await session.query(sql`INSERT INTO jobs VALUES (
      ${job.id}, ${job.kind}, ${job.caller.id}, ${caller}, ${input}, ${job.state}, 0, FALSE, ${report},
      ${job.createdAt}, NULL)`);
  }

  async find(ids: readonly string[], caller: Caller): Promise<Job[]> {
    const possible = ids.filter(isJobId);
    return possible.length > 0 ? this.select(sql`id IN (${join(possible)}) AND ${ownedBy(caller)}`) : [];
  }

  /** Newest first. Ids sort by time, so the last id of a page says where the next begins. */
  page(filter: JobFilter, limit: number, before: string | undefined, caller: Caller): Promise<Job[]> {
    const older = before === undefined ? sql`TRUE` : sql`id < ${before}`;
    return this.select(sql`${matching(filter, caller)} AND ${older} ORDER BY id DESC LIMIT ${limit}`);
  }

  async count(filter: JobFilter, caller: Caller): Promise<number> {
    const [{ total }] = await this.database.query<{ total: number }>(
      sql`SELECT count(*) AS total FROM jobs WHERE ${matching(filter, caller)}`,
    );
    return total;
  }

  endedBefore(time: number, limit: number): Promise<Job[]> {
    return this.select(sql`finished_at < ${time} LIMIT ${limit}`);
  }

  async remove(id: string): Promise<void> {
    await this.database.query(sql`DELETE FROM jobs WHERE id = ${id}`);
  }

  /** Begins a new attempt, which shuts out any earlier one. Undefined when the job has ended. */
  claim(id: string): Promise<Job | undefined> {
    return this.update(id, sql`state = ${JobState.RUNNING}, attempt = attempt + 1`, sql`TRUE`);
  }

  /** Undefined when the job has ended, or a later attempt has it. */
  save(job: Job): Promise<Job | undefined> {
    const report = JSON.stringify(job.report);
    const changes = sql`state = ${job.state}, report = ${report}, finished_at = ${job.finishedAt}`;
    return this.update(job.id, changes, sql`attempt = ${job.attempt}`);
  }

  requestCancel(id: string): Promise<Job | undefined> {
    return this.update(id, sql`cancel_requested = TRUE`, sql`TRUE`);
  }

  private async select(rest: Sql): Promise<Job[]> {
    return (await this.database.query<JobRow>(sql`SELECT * FROM jobs WHERE ${rest}`)).map(toJob);
  }

  private update(id: string, changes: Sql, condition: Sql): Promise<Job | undefined> {
    const update = this.lastUpdate.then(async () => {
      const [row] = await this.database.query<JobRow>(
        sql`UPDATE jobs SET ${changes} WHERE id = ${id} AND finished_at IS NULL AND ${condition} RETURNING *`,
      );
      if (row) await this.database.notify(JOB_CHANNEL, id);
      return row && toJob(row);
    });
    this.lastUpdate = update.catch(() => {});
    return update;
  }
}
