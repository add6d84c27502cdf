// What no implementation of these jobs on this machine's codecs could go below: decompressing and encoding alone, on all cores.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { availableParallelism } from 'node:os';
import { Sources } from '../dist/blob/sources.js';
import { decompress } from '../dist/raster/codecs/decompress.js';
import { headerReader } from '../dist/raster/formats/headers.js';
import { findLayers, inputFiles } from '../dist/vector/ingest/input.js';
import { graphql } from './client.js';

const sourcesOf = (path) => new Sources({ roots: [path], allowed: [], internal: [], storage: '/nowhere' });

/** Milliseconds of all the cores for `work`, which is timed on one, once it is warm. */
export async function onAllCores(work, times = 40) {
  for (let round = 0; round < times; round++) await work(round);
  const began = performance.now();
  for (let round = 0; round < times; round++) await work(round);
  return (performance.now() - began) / times / availableParallelism();
}

/** Some blocks from the middle of a TIFF, decompressed; and the milliseconds that a million of its pixels take. */
export async function decompressing(path) {
  const sources = sourcesOf(path);
  const { image } = (await headerReader(sources)(path)).dataset.levels[0];
  const blob = await sources.open(path);
  const indices = Array.from({ length: 8 }, (_, index) => (image.offsets.length >> 1) + index);
  const stored = await Promise.all(
    indices.map((index) => blob.read(image.offsets[index], image.lengths[index])),
  );
  const pixels = image.block.width * image.block.height;
  const decode = (index) =>
    decompress(
      image.compression,
      [stored[index % stored.length]],
      (pixels * image.bandCount * image.bits) / 8,
      image,
      0,
    );
  return {
    block: Uint8Array.from(await decode(0)),
    pixels,
    perMillion: ((await onAllCores(decode)) * 1e6) / pixels,
  };
}

/** Milliseconds of all the cores to decode the rows of the vector file in `folder`, which are then dropped. */
export function decoding(folder) {
  const limits = { unpackedBytes: Infinity, featureBytes: Infinity };
  return onAllCores(async () => {
    const [found] = findLayers(await inputFiles(folder, sourcesOf(folder), limits), folder, console.error);
    const layer = await found.open({ mapping: { columns: [] }, limits, warn: console.error });
    for await (const rows of layer.rows()) rows.length = 0;
  }, 1);
}

/** Milliseconds to ask for these answers, one after another, of a server that has only to encode them. */
export async function answering(bench, answers) {
  let asked = 0;
  const server = createServer((_, response) =>
    response.end(JSON.stringify({ data: answers[asked++ % answers.length] })),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  bench.after(() => server.close());
  return bench.medianOf(41, () =>
    bench.time(async () => {
      for (let left = answers.length; left > 0; left--)
        await graphql(`http://127.0.0.1:${server.address().port}`, '');
    }),
  );
}
