import { randomUUID } from 'node:crypto';
import type { Caller } from '../base/caller.js';
import { badInput } from '../base/errors.js';
import { checkLimit } from '../base/limit.js';
import { checkRelativePath, type Storage } from '../blob/storage.js';
import type { Database } from '../store/database.js';
import { sql } from '../store/sql.js';
import { uploadFolder } from './folders.js';
import type { JobLimits } from './limits.js';

export interface Upload {
  name: string;
  bytes: AsyncIterable<Uint8Array>;
  /** The size that the sender announced, so that too large a file is refused before it is sent. */
  size?: number;
}

export class Uploads {
  constructor(
    private readonly database: Database,
    private readonly storage: Storage,
    private readonly limits: JobLimits,
  ) {}

  async save({ name, bytes, size = 0 }: Upload, caller: Caller): Promise<{ path: string; size: number }> {
    if (name.includes('/')) throw badInput(`The name "${name}" has a "/". Give the file's name alone.`);
    const folder = uploadFolder(randomUUID(), caller);
    const path = `${folder}/${checkRelativePath(name.replaceAll(':', '_'), 'The name')}`;
    const check = (count: number): void =>
      checkLimit(this.limits, 'uploadBytes', count, 'bytes in an upload');
    check(size);
    async function* limited(): AsyncGenerator<Uint8Array> {
      let count = 0;
      for await (const chunk of bytes) {
        check((count += chunk.length));
        yield chunk;
      }
      if (count === 0) throw badInput(`"${name}" is empty. Send the file as the body of the request.`);
    }
    // Listed first, so that no crash leaves a file that never expires.
    await this.database.query(sql`INSERT INTO uploads VALUES (${folder}, ${Date.now()})`);
    return { path, size: await this.storage.write(path, limited()) };
  }

  /** Spares an upload that an unfinished job has still to read. */
  async removeBefore(time: number): Promise<void> {
    const expired = await this.database.query<{ folder: string }>(sql`
      SELECT folder FROM uploads WHERE created_at < ${time}
      AND NOT EXISTS (SELECT 1 FROM jobs WHERE finished_at IS NULL AND strpos(input, folder) > 0)`);
    for (const { folder } of expired) {
      await this.storage.remove(folder);
      await this.database.query(sql`DELETE FROM uploads WHERE folder = ${folder}`);
    }
  }
}
