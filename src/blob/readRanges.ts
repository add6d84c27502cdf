import { isRemote, type Blob } from './blob.js';

export interface Range {
  offset: number;
  length: number;
}

const LARGEST_REQUEST = 16 << 20;

/** Reads many ranges in few requests, all at once. Bytes between near ranges cost less than a round trip. */
export async function readRanges(blob: Blob, ranges: Range[]): Promise<Buffer[]> {
  const gap = isRemote(blob.address) ? 32 * 1024 : 64;
  const groups: (Range & { members: number[] })[] = [];
  for (const index of [...ranges.keys()].sort((a, b) => ranges[a].offset - ranges[b].offset)) {
    const { offset, length } = ranges[index];
    const last = groups.at(-1);
    if (
      last &&
      offset <= last.offset + last.length + gap &&
      offset + length - last.offset <= LARGEST_REQUEST
    ) {
      last.length = Math.max(last.length, offset + length - last.offset);
      last.members.push(index);
    } else {
      groups.push({ offset, length, members: [index] });
    }
  }
  const pieces = new Array<Buffer>(ranges.length);
  await Promise.all(
    groups.map(async ({ offset, length, members }) => {
      const bytes = await blob.read(offset, length);
      for (const index of members) {
        const start = ranges[index].offset - offset;
        pieces[index] = bytes.subarray(start, start + ranges[index].length);
      }
    }),
  );
  return pieces;
}
