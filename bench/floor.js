// What no implementation of these jobs on this machine's codecs could go below: decompressing and encoding alone, on all cores.
import { availableParallelism } from 'node:os';
import { Sources } from '../dist/blob/sources.js';
import { decompress } from '../dist/raster/codecs/decompress.js';
import { headerReader } from '../dist/raster/formats/headers.js';

/** Milliseconds of all the cores for `work`, which is timed on one, once it is warm. */
export async function onAllCores(work, times = 40) {
  for (let round = 0; round < times; round++) await work(round);
  const began = performance.now();
  for (let round = 0; round < times; round++) await work(round);
  return (performance.now() - began) / times / availableParallelism();
}

/** Some blocks from the middle of a TIFF, decompressed; and the milliseconds that a million of its pixels take. */
export async function decompressing(path) {
  const sources = new Sources({ roots: [path], allowed: [], internal: [], storage: '/nowhere' });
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
