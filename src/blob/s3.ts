import type { GetObjectCommandOutput, S3Client } from '@aws-sdk/client-s3';
import { badSource, messageOf, SwathError } from '../base/errors.js';
import { changedWhileRead, HEAD_BYTES, type Entry, type Transport } from './blob.js';

export interface S3 {
  sdk: typeof import('@aws-sdk/client-s3');
  client: S3Client;
}

/** A client with the SDK's usual credentials and endpoint, made on first use: the SDK is slow to load. */
export function lazyS3(timeoutMs: number): () => Promise<S3> {
  let made: Promise<S3> | undefined;
  async function make(): Promise<S3> {
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
    const sdk = await import('@aws-sdk/client-s3');
    const probe = new sdk.S3Client();
    const client = new sdk.S3Client({
      region: await probe.config.region().catch(() => 'us-east-1'),
      followRegionRedirects: true,
      // Other S3 servers seldom have a host name for each bucket, or the newer checksums.
      forcePathStyle: Boolean(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL),
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
      requestHandler: { connectionTimeout: timeoutMs, socketTimeout: timeoutMs },
    });
    return { sdk, client };
  }
  return () => (made ??= make());
}

export function parseS3(address: string): { Bucket: string; Key: string } {
  const [, Bucket, Key = ''] = /^s3:\/\/([^/]*)(?:\/(.*))?$/s.exec(address)!;
  return { Bucket, Key };
}

function statusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } }).$metadata?.httpStatusCode;
}

function failure(address: string, error: unknown): SwathError {
  if (error instanceof SwathError) return error;
  return badSource(
    `${address} cannot be read: ${messageOf(error) || 'S3 did not answer'}. Check the AWS credentials, region and endpoint.`,
  );
}

export function s3Transport(connect: () => Promise<S3>): Transport {
  async function get(address: string, Range?: string): Promise<GetObjectCommandOutput> {
    const { sdk, client } = await connect();
    return client.send(new sdk.GetObjectCommand({ ...parseS3(address), Range }));
  }
  const bytesOf = async (reply: GetObjectCommandOutput): Promise<Buffer> =>
    Buffer.from(await reply.Body!.transformToByteArray());

  return {
    async stat(address) {
      if (parseS3(address).Key === '') return null;
      try {
        const reply = await get(address, `bytes=0-${HEAD_BYTES - 1}`);
        const head = await bytesOf(reply);
        return {
          size: Number(reply.ContentRange?.split('/')[1] ?? head.length),
          version: reply.ETag ?? '',
          head,
        };
      } catch (error) {
        if (statusOf(error) === 404) return null;
        // Only an empty object has no first byte.
        if (statusOf(error) === 416) return { size: 0, version: 'empty' };
        throw failure(address, error);
      }
    },

    async read(blob, offset, length) {
      try {
        const reply = await get(blob.address, `bytes=${offset}-${offset + length - 1}`);
        const bytes = await bytesOf(reply);
        if ((reply.ETag ?? '') !== blob.version) throw changedWhileRead(blob);
        return bytes;
      } catch (error) {
        throw failure(blob.location, error);
      }
    },

    async *stream(blob) {
      try {
        yield* (await get(blob.address)).Body as AsyncIterable<Uint8Array>;
      } catch (error) {
        throw failure(blob.location, error);
      }
    },
  };
}

/** The object at `address`, or those in the folder of that name. */
export async function listS3({ sdk, client }: S3, address: string): Promise<Entry[]> {
  const { Bucket, Key: Prefix } = parseS3(address.replace(/\/$/, ''));
  const entries: Entry[] = [];
  try {
    for await (const page of sdk.paginateListObjectsV2({ client }, { Bucket, Prefix })) {
      for (const { Key = '', Size = 0, ETag = '' } of page.Contents ?? []) {
        const inside = Prefix === '' || Key === Prefix || Key.startsWith(`${Prefix}/`);
        const hidden = /(^|\/)(\.|__MACOSX\/)|\/$/.test(Key.slice(Prefix.length));
        if (inside && !hidden) entries.push({ location: `s3://${Bucket}/${Key}`, size: Size, version: ETag });
      }
    }
  } catch (error) {
    throw failure(address, error);
  }
  return entries;
}
