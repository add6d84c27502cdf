import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startServices } from '../../scripts/stack/services.js';
import { writeSample } from '../../src/sample/index.js';
import { graphql } from '../generated/index.js';
import { countIn, points, startIngest, succeeded, until, upload, type Client } from '../jobs/client.js';
import { scratch } from '../support/files.js';
import { launch } from '../support/process.js';
import { client, serve, type Server } from '../support/server.js';

const WRITE = graphql(`
  mutation WriteOnOneReplica($index: String!, $features: JSON!) {
    writeVectorItems(index: $index, features: $features) {
      id
    }
  }
`);

const LISTING = graphql(`
  query ListingOnOneReplica($index: String!) {
    vectorItems(filter: { index: $index }, first: 5000) {
      url
      nodes {
        id
      }
    }
  }
`);

const GREENNESS = graphql(`
  query GreennessOnOneReplica {
    image(id: "SYNTHETIC-SPRING") {
      ndvi {
        id
      }
    }
  }
`);

const WINDOW = graphql(`
  query WindowOnOneReplica($id: ID!) {
    image(id: $id) {
      window(x: 0, y: 0, width: 300, height: 300) {
        id
        url
        tileUrl
      }
    }
  }
`);

const EXPORT = graphql(`
  mutation ExportOnOneReplica($image: ID!) {
    exportImage(image: $image) {
      id
    }
  }
`);

const point = (id: string, properties = {}) => ({
  type: 'Feature',
  id,
  geometry: { type: 'Point', coordinates: [10, 20] },
  properties,
});

// Under a JWKS the replicas share no secret, so the key that signs URLs must come from the database.
const provider = createServer();
let services: Awaited<ReturnType<typeof startServices>>;
let replicas: Server[];
let headers: Record<string, string>;
let [onA, onB] = [] as Client[];

beforeAll(async () => {
  const { publicKey, privateKey } = await generateKeyPair('ES256');
  const keys = JSON.stringify({ keys: [await exportJWK(publicKey)] });
  await once(provider.on('request', (_, response) => response.end(keys)).listen(0, '127.0.0.1'), 'listening');
  const token = await new SignJWT({ sub: 'ann', scope: 'write' })
    .setProtectedHeader({ alg: 'ES256' })
    .sign(privateKey);
  headers = { authorization: `Bearer ${token}` };

  services = await startServices();
  const flags = ['--jwks-url', `http://127.0.0.1:${(provider.address() as AddressInfo).port}/`];
  const { paths } = await writeSample(scratch());
  // Together, on an empty database: both race to migrate it and to make the key.
  replicas = await Promise.all([0, 1].map(() => serve({ paths, flags, env: services.env })));
  [onA, onB] = replicas.map(({ url }) => client(url, headers));
});

afterAll(async () => {
  provider.close();
  await Promise.all(replicas.map((replica) => replica.stop()));
  await services.stop();
});

const fetchFromB = (urlOfA: string) => fetch(urlOfA.replace(replicas[0].url, replicas[1].url));

test("a write on one replica is read on the other, and so is its signed URL, with the signer's rights", async () => {
  await onA.query(WRITE, { index: 'both', features: [point('private', { access: { users: ['ann'] } })] });
  expect((await onB.query(LISTING, { index: 'both' })).vectorItems.nodes).toEqual([{ id: 'private' }]);
  const { url } = (await onA.query(LISTING, { index: 'both' })).vectorItems;
  expect(await (await fetchFromB(url)).json()).toMatchObject({ features: [{ id: 'private' }] });
});

test('an image made on one replica has its id, its tiles and its export on the other', async () => {
  const { image } = await onA.query(GREENNESS);
  expect((await onB.query(GREENNESS)).image.ndvi.id).toBe(image.ndvi.id);

  // Only the first replica has seen this window.
  const { window } = (await onA.query(WINDOW, { id: image.ndvi.id })).image;
  const bytesOf = async (reply: Response) => (
    expect(reply.status).toBe(200),
    Buffer.from(await reply.arrayBuffer())
  );
  for (const url of [window.url, window.tileUrl.replace('{z}/{x}/{y}', '15/28963/19778')]) {
    expect(await bytesOf(await fetchFromB(url))).toEqual(await bytesOf(await fetch(url)));
  }
  const { files } = await succeeded(onA, (await onB.query(EXPORT, { image: window.id })).exportImage.id);
  expect(await bytesOf(await fetchFromB(files[0].url))).toHaveLength(files[0].size);
});

test('an upload to one replica is ingested through the other', async () => {
  const { path } = await upload(replicas[0].url, 'points.csv', points(20), headers);
  await succeeded(onA, await startIngest(onB, path, 'uploaded'));
  expect(await countIn(onA, 'uploaded')).toBe(20);
});

test('PostgreSQL crashes under load: errors are UNAVAILABLE, service resumes, and no acknowledged write is lost', async () => {
  const [acknowledged, codes] = [[] as string[], new Set<string>()];
  let loading = true;
  const load = Promise.all(
    [onA, onB, onA, onB].map(async (replica, lane) => {
      for (let count = 0; loading && count < 1200; count++, await sleep(25)) {
        const id = `${lane}-${count}`;
        const { errors } = await replica.send(WRITE, { index: 'load', features: [point(id)] });
        if (errors) codes.add(errors[0].extensions.code);
        else acknowledged.push(id);
      }
    }),
  );
  const statuses = (route: string) =>
    Promise.all(replicas.map(async ({ url }) => (await fetch(url + route)).status));

  await until(() => acknowledged.length > 20);
  await services.postgres.stop('SIGQUIT');
  await until(() => codes.size > 0);
  expect([await statuses('/readyz'), await statuses('/healthz')]).toEqual([
    [503, 503],
    [200, 200],
  ]);
  const refused = await fetch(`${replicas[0].url}/graphql?query={vectorItems{totalCount}}`, { headers });
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1']);

  await services.postgres.start();
  const before = acknowledged.length;
  await until(() => acknowledged.length > before + 20);
  loading = false;
  await load;

  expect([...codes]).toEqual(['UNAVAILABLE']);
  expect(await statuses('/readyz')).toEqual([200, 200]);
  const kept = (await onB.query(LISTING, { index: 'load' })).vectorItems.nodes.map(({ id }) => id);
  expect(kept).toEqual(expect.arrayContaining(acknowledged));
});

test('"npm run stack" gives two replicas whose jobs a worker runs, and ends them all', async () => {
  const stack = launch('npm', ['run', 'stack'], { env: { SWATH_PORT: '0' } });
  const urls = await stack.prints(/Swath is at (\S+)\/graphql[^]*Swath is at (\S+)\/graphql/);
  await stack.prints(/worker is waiting/);
  const [a, b] = urls.map((url) => client(url));
  const { path } = await upload(urls[0], 'points.csv', points(5));
  await succeeded(a, await startIngest(b, path, 'stack'));
  expect(await countIn(b, 'stack')).toBe(5);
  expect(await stack.stop()).toBe(0);
});
