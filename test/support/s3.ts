import { startS3 as launch } from '../../scripts/stack/s3.js';
import { scratch } from './files.js';

/** An S3 server on a free loopback port, with these buckets. Give `env` to `serve`. */
export async function startS3(...buckets: string[]) {
  const server = await launch(scratch(), buckets);
  const { endpoint } = server;
  const urlOf = (address: string) => `${endpoint}/${encodeURI(address.replace('s3://', ''))}`;

  return {
    ...server,
    async put(address: string, body: string | Uint8Array) {
      const response = await fetch(urlOf(address), { method: 'PUT', body });
      if (!response.ok) throw new Error(`Could not put ${address}: ${await response.text()}`);
    },
    /** Undefined where there is no such object. */
    async get(address: string) {
      const response = await fetch(urlOf(address));
      return response.ok ? Buffer.from(await response.arrayBuffer()) : undefined;
    },
    async keys(bucket: string) {
      const listing = await (await fetch(`${endpoint}/${bucket}?list-type=2`)).text();
      return [...listing.matchAll(/<Key>(.*?)<\/Key>/g)].map(([, key]) => key);
    },
  };
}

export type S3Server = Awaited<ReturnType<typeof startS3>>;
