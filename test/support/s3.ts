import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { scratch } from './files.js';

const S3rver = createRequire(import.meta.url)('@20minutes/s3rver');

/** An S3 server on a free loopback port, with these buckets. Give `env` to `serve`. */
export async function startS3(...buckets: string[]) {
  const server = new S3rver({
    address: '127.0.0.1',
    port: 0,
    silent: true,
    directory: scratch(),
    vhostBuckets: false,
    // s3rver escapes a query otherwise than S3 does, so it miscalculates the signature of a listing by prefix.
    allowMismatchedSignatures: true,
    configureBuckets: buckets.map((name) => ({ name })),
  });
  const { port } = (await server.run()) as AddressInfo;
  server.httpServer.unref();
  const endpoint = `http://127.0.0.1:${port}`;
  const urlOf = (address: string) => `${endpoint}/${encodeURI(address.replace('s3://', ''))}`;

  return {
    endpoint,
    env: {
      AWS_ENDPOINT_URL: endpoint,
      AWS_ACCESS_KEY_ID: 'S3RVER',
      AWS_SECRET_ACCESS_KEY: 'S3RVER',
      AWS_REGION: 'us-east-1',
      AWS_EC2_METADATA_DISABLED: 'true',
    },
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
    async stop() {
      server.httpServer.closeAllConnections();
      await server.close();
    },
  };
}

export type S3Server = Awaited<ReturnType<typeof startS3>>;
