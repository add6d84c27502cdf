import { Readable } from 'node:stream';
import { listS3, parseS3, type S3 } from './s3.js';
import type { StorageBackend } from './storage.js';

/** S3 takes 10,000 parts, so a file may have 312 GiB. */
const PART_BYTES = 32 * 2 ** 20;

export function s3Storage(connect: () => Promise<S3>): StorageBackend {
  return {
    async write(address, bytes) {
      const { client } = await connect();
      const { Upload } = await import('@aws-sdk/lib-storage');
      const params = { ...parseS3(address), Body: Readable.from(bytes, { objectMode: false }) };
      await new Upload({ client, params, partSize: PART_BYTES, queueSize: 2 }).done();
    },

    async remove(address) {
      const s3 = await connect();
      for (const { location } of await listS3(s3, address)) {
        await s3.client.send(new s3.sdk.DeleteObjectCommand(parseS3(location)));
      }
    },

    // Unfinished uploads are never visible, and clearing them is the job of the bucket's lifecycle rule.
    removePartials: () => Promise.resolve(),
  };
}
