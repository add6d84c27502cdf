import { checkLimit } from '../../base/limit.js';
import { fileName } from '../../blob/blob.js';
import { readRanges } from '../../blob/readRanges.js';
import { area, piecesOf, type Window } from '../../geo/grid.js';
import { copyOverlap } from '../block.js';
import { DATA_TYPES, samplesIn, type Samples } from '../dataType.js';
import type { Runtime } from '../graph/operator.js';
import { cacheKeys, useEntries, type CacheKey } from '../pool/sharedCache.js';
import { blocksOf } from './blocks.js';
import type { Layout } from './dataset.js';

/** Blocks are fetched together up to about this many decoded bytes. */
const BATCH_BYTES = 32 << 20;

/** One block's share of a read. */
interface Need {
  key: CacheKey;
  index: number;
  block: Window;
  overlap: Window;
  /** Each channel of the block that is wanted, and where it goes. */
  targets: [channel: number, into: Samples][];
}

function copyChannel(
  from: Samples,
  channels: number,
  channel: number,
  { block, overlap }: Need,
  into: Samples,
  window: Window,
): void {
  for (let row = overlap.y; row < overlap.y + overlap.height; row++) {
    let source = ((row - block.y) * block.width + overlap.x - block.x) * channels + channel;
    let target = (row - window.y) * window.width + overlap.x - window.x;
    for (const end = target + overlap.width; target < end; source += channels) into[target++] = from[source];
  }
}

export type LayoutReader = (window: Window, bands: number[]) => Promise<Samples[]>;

/** Reads windows of one stored array through the shared cache. A sparse block holds `fill`. */
export function layoutReader(
  layout: Layout,
  fill: number,
  { sources, cache, limits }: Runtime,
): LayoutReader {
  const { file, dataType, planar } = layout;
  const blob = sources.attach(file);
  const blocks = blocksOf(layout);
  const channels = planar ? 1 : layout.bandCount;
  const blockBytes = area(blocks.size) * channels * DATA_TYPES[dataType].bytes;
  const keyOf = cacheKeys(
    [
      file.address,
      file.version,
      layout.width,
      layout.height,
      layout.bits,
      layout.offsets.find(Boolean),
    ].join(),
  );
  // A block too large for the cache would otherwise be decoded again for every window.
  let oversized: { index: number; bytes: WeakRef<Uint8Array> } | undefined;

  async function load(needs: Need[], keep: (need: Need, bytes: Uint8Array) => void): Promise<void> {
    const held =
      needs.length === 1 && oversized?.index === needs[0].index ? oversized.bytes.deref() : undefined;
    if (held) return keep(needs[0], held);
    const ranges = needs.map((need) => blocks.ranges(need.index));
    const stored = await readRanges(blob, ranges.flat());
    for (const [position, need] of needs.entries()) {
      const bytes = await blocks.decode(need.index, stored.splice(0, ranges[position].length));
      cache.countDecodedBlock();
      if (bytes.length > cache.largest) oversized = { index: need.index, bytes: new WeakRef(bytes) };
      keep(need, bytes);
    }
  }

  return async (window, bands) => {
    checkLimit(
      limits,
      'blockBytes',
      blockBytes,
      `bytes in one block of ${fileName(file.location)}`,
      'Convert it with gdal_translate -of COG.',
    );
    const outputs = bands.map(() => new DATA_TYPES[dataType].array(area(window)));
    const needs: Need[] = [];
    for (const overlap of piecesOf(window, blocks.size)) {
      const [x, y] = [
        overlap.x - (overlap.x % blocks.size.width),
        overlap.y - (overlap.y % blocks.size.height),
      ];
      const block = {
        x,
        y,
        width: blocks.stride(x),
        height: Math.min(blocks.size.height, layout.height - y),
      };
      for (const plane of planar ? new Set(bands) : [0]) {
        const index = blocks.indexOf(x, y, plane);
        const targets = bands.flatMap((band, at): Need['targets'] =>
          planar && band !== plane ? [] : [[band - plane, outputs[at]]],
        );
        if (!blocks.isSparse(index)) needs.push({ key: keyOf(index), index, block, overlap, targets });
        else
          for (const [, into] of targets)
            copyOverlap(new DATA_TYPES[dataType].array(area(overlap)).fill(fill), overlap, into, window);
      }
    }

    function use(need: Need, bytes: Uint8Array): void {
      const samples = samplesIn(bytes, dataType);
      for (const [channel, into] of need.targets) {
        if (channels === 1) copyOverlap(samples, need.block, into, window);
        else copyChannel(samples, channels, channel, need, into, window);
      }
    }
    const batch = Math.ceil(BATCH_BYTES / blockBytes);
    for (let start = 0; start < needs.length; start += batch)
      await useEntries(cache, needs.slice(start, start + batch), use, load);
    return outputs;
  };
}
