import { crc32 } from 'node:zlib';
import type { Logger } from 'pino';
import { UNRESTRICTED } from '../../base/caller.js';
import { hashOf } from '../../base/hash.js';
import type { Sources } from '../../blob/sources.js';
import type { Database, Session } from '../../store/database.js';
import { sql } from '../../store/sql.js';
import { extensionOf } from '../../vector/ingest/file.js';
import { fingerprintOf, type IngestRequest } from '../../vector/ingest/request.js';
import type { Ingests } from '../ingests.js';
import { JobState } from '../job.js';
import type { Jobs } from '../jobs.js';
import type { JobLimits } from '../limits.js';
import { listDrops, looksWhole, type Drop } from './drops.js';

/** A file that looks cut short gets this many times as long to grow, and then a job that says what is wrong. */
const PATIENCE = 20;
/** An inbox that is slow to list is left alone for this many times as long, up to a point. */
const [PAUSE_FACTOR, LONGEST_PAUSE_MS] = [10, 10_000];

/** What is known of the last version of a file that was handed to a job. */
interface Handled {
  location: string;
  version: string;
  /** Stands for its bucket's mappings at the time. */
  mappings: string;
  /** Of a text file: the fingerprint of its content, and the one that its items' ids came from. */
  content: string | null;
  fingerprint: string | null;
  job_id: string;
  state: JobState | null;
}

export interface InboxParts {
  database: Database;
  sources: Sources;
  jobs: Jobs;
  ingests: Ingests;
  limits: JobLimits;
  log: Logger;
}

/** Hands each version of each dropped file to one job, among all replicas. */
export class Inbox {
  /** Since when each file, with its bucket's mapping file, has been as it is now. */
  private steadySince = new Map<string, number>();
  private nextListing = 0;

  constructor(
    private readonly place: string,
    private readonly parts: InboxParts,
  ) {}

  async scan(signal: AbortSignal): Promise<void> {
    const { database, sources, limits, log } = this.parts;
    const began = performance.now();
    if (began < this.nextListing) return;
    const drops = await listDrops(this.place, sources);
    const stateOf = (drop: Drop): string => `${drop.location} ${drop.version} ${drop.mappingFile?.version}`;
    const now = performance.now();
    this.nextListing = now + Math.min(PAUSE_FACTOR * (now - began), LONGEST_PAUSE_MS);
    this.steadySince = new Map(
      drops.map(stateOf).map((state) => [state, this.steadySince.get(state) ?? now]),
    );
    if (drops.length === 0) return;

    const stored = await this.parts.ingests.mappings();
    const rows = await database.query<Handled>(
      sql`SELECT inbox_files.*, state FROM inbox_files LEFT JOIN jobs ON jobs.id = job_id`,
    );
    const handled = new Map(rows.map((row) => [row.location, row]));
    // A flood of files leaves half of the queue to users.
    let room =
      limits.pendingJobs / 2 - (await this.parts.jobs.table.count({ state: JobState.PENDING }, UNRESTRICTED));
    for (const drop of drops) {
      const before = handled.get(drop.location);
      const mappings = hashOf([drop.mappingFile?.version, stored.get(drop.bucket)]);
      // A file that failed gets another try when its bucket's mapping changes.
      if (
        before?.version === drop.version &&
        (before.state !== JobState.FAILED || before.mappings === mappings)
      )
        continue;
      const quiet = (now - this.steadySince.get(stateOf(drop))!) / 1000;
      if (quiet < limits.inboxQuietSeconds || room <= 0 || signal.aborted) continue;
      try {
        if (quiet < limits.inboxQuietSeconds * PATIENCE && !(await looksWhole(drop, sources))) continue;
        await this.submit(drop, before, mappings, stored.get(drop.bucket));
        room--;
      } catch (error) {
        log.warn({ err: error, file: drop.location }, 'a dropped file will be tried again');
      }
    }
  }

  private async submit(
    drop: Drop,
    before: Handled | undefined,
    mappings: string,
    stored?: string,
  ): Promise<void> {
    const { location, version, bucket, mappingFile } = drop;
    const { content, fingerprint } = await this.identify(drop, before);
    const claim = async (session: Session, id: string): Promise<boolean> => {
      const claimed = await session.query(sql`
        INSERT INTO inbox_files VALUES (${location}, ${version}, ${mappings}, ${content}, ${fingerprint}, ${id})
        ON CONFLICT (location) DO UPDATE SET version = excluded.version, mappings = excluded.mappings,
          content = excluded.content, fingerprint = excluded.fingerprint, job_id = excluded.job_id
        WHERE inbox_files.job_id = ${before?.job_id ?? ''} RETURNING location`);
      return claimed.length > 0;
    };
    const request: IngestRequest = {
      location,
      bucket: { name: bucket, mappingFile: mappingFile?.location, storedMapping: stored },
      fingerprint: fingerprint ?? undefined,
    };
    await this.parts.jobs.submitIf(claim, this.parts.ingests.kind, request, UNRESTRICTED);
  }

  /** A text file that only grew keeps its items' ids: a copy that stalled, or a log, adds each row once. */
  private async identify(drop: Drop, before?: Handled): Promise<Pick<Handled, 'content' | 'fingerprint'>> {
    if (['zip', 'shp'].includes(extensionOf(drop.location))) return { content: null, fingerprint: null };
    const oldSize = parseInt(before?.content ?? '0');
    let [size, checksum, oldChecksum] = [0, 0, 0];
    for await (const chunk of (
      await this.parts.sources.open(drop.location)
    ).stream() as AsyncIterable<Buffer>) {
      if (size < oldSize) oldChecksum = crc32(chunk.subarray(0, oldSize - size), oldChecksum);
      checksum = crc32(chunk, checksum);
      size += chunk.length;
    }
    const content = fingerprintOf(size, checksum);
    const grew = oldSize > 0 && before?.content === fingerprintOf(oldSize, oldChecksum);
    return { content, fingerprint: grew ? before.fingerprint : content };
  }
}
