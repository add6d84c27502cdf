import type { Caller } from '../base/caller.js';
import { badInput } from '../base/errors.js';
import { excerpt } from '../base/json.js';
import type { Sources } from '../blob/sources.js';
import type { Database } from '../store/database.js';
import { sql } from '../store/sql.js';
import { parseIndexTemplate } from '../vector/indexName.js';
import { ingest } from '../vector/ingest/ingest.js';
import { parseMapping } from '../vector/ingest/mapping.js';
import type { IngestRequest } from '../vector/ingest/request.js';
import type { IngestSummary } from '../vector/ingest/summary.js';
import type { ItemStore } from '../vector/store.js';
import type { Job, JobKind, Work } from './job.js';
import type { Jobs } from './jobs.js';
import type { JobLimits } from './limits.js';

type Settings = Pick<IngestRequest, 'mapping' | 'index'>;

/** Throws for what is wrong with a mapping or an index name, before any file is read. */
export function checkIngest({ mapping, index }: Settings): void {
  const mapped = mapping === undefined ? undefined : parseMapping(mapping, 'the mapping').index;
  const template = index ?? mapped;
  if (template !== undefined) parseIndexTemplate(template);
}

export class Ingests {
  readonly kind: JobKind<IngestRequest>;

  constructor(
    private readonly parts: {
      jobs: Jobs;
      database: Database;
      sources: Sources;
      items: ItemStore;
      limits: JobLimits;
      workers: number;
    },
  ) {
    this.kind = parts.jobs.define('ingestVectors', async (request, run) => ({
      result: await this.run(request, run),
    }));
  }

  async start({ path, ...settings }: Settings & { path: string }, caller: Caller): Promise<Job> {
    checkIngest(settings);
    const location = await this.parts.sources.locate(path, caller);
    return this.parts.jobs.submit(this.kind, { location, ...settings }, caller);
  }

  run(request: IngestRequest, work: Work): Promise<IngestSummary> {
    const { sources, limits, items, workers: threads } = this.parts;
    const warn = (note: string): void => work.event('warning', note);
    return ingest({ request, rules: sources.rules, limits, threads, now: Date.now() }, items, {
      ...work,
      warn,
    });
  }

  /** The mappings of last resort, by bucket. */
  async mappings(): Promise<Map<string, string>> {
    const rows = await this.parts.database.query<{ bucket: string; mapping: string }>(
      sql`SELECT * FROM ingest_mappings`,
    );
    return new Map(rows.map(({ bucket, mapping }) => [bucket, JSON.parse(mapping) as string]));
  }

  /** Null removes the bucket's mapping, and then the answer is whether it had one. */
  async setMapping(given: string, mapping: string | null): Promise<boolean> {
    const bucket = given.replace(/^s3:\/\/|\/$/g, '');
    if (!/^[^/\\\p{Cc}]{1,255}$/u.test(bucket)) {
      throw badInput(
        `${excerpt(given)} is not a bucket's name. Give an S3 bucket, or a folder inside an inbox.`,
      );
    }
    if (mapping !== null) checkIngest({ mapping });
    const changed = await this.parts.database.query(
      mapping === null
        ? sql`DELETE FROM ingest_mappings WHERE bucket = ${bucket} RETURNING bucket`
        : sql`INSERT INTO ingest_mappings VALUES (${bucket}, ${JSON.stringify(mapping)})
              ON CONFLICT (bucket) DO UPDATE SET mapping = excluded.mapping RETURNING bucket`,
    );
    return changed.length > 0;
  }
}
