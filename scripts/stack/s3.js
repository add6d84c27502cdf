import S3rver from '@20minutes/s3rver';

/** An S3 server over `directory`, on a free loopback port. `env` points the AWS SDK at it. */
export async function startS3(directory, buckets) {
  const server = new S3rver({
    address: '127.0.0.1',
    port: 0,
    silent: true,
    directory,
    vhostBuckets: false,
    // s3rver's own signature of a listing differs from the AWS SDK's.
    allowMismatchedSignatures: true,
    configureBuckets: buckets.map((name) => ({ name })),
  });
  const endpoint = `http://127.0.0.1:${(await server.run()).port}`;
  server.httpServer.unref();
  return {
    endpoint,
    env: {
      AWS_ENDPOINT_URL: endpoint,
      AWS_ACCESS_KEY_ID: 'S3RVER',
      AWS_SECRET_ACCESS_KEY: 'S3RVER',
      AWS_REGION: 'us-east-1',
      AWS_EC2_METADATA_DISABLED: 'true',
    },
    async stop() {
      server.httpServer.closeAllConnections();
      await server.close();
    },
  };
}
