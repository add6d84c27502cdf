import { execFileSync } from 'node:child_process';
import { deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { deflate } from '../../src/raster/codecs/deflate.js';
import { encodePng } from '../../src/raster/render/png.js';
import { decode } from './images.js';

test('data/kernels.wasm is what assembly/ compiles to', () => {
  expect(() => execFileSync(process.execPath, ['scripts/kernels.js', '--check'])).not.toThrow();
});

/** Bytes that are the more often small the greater `skew` is, down to long runs of 0. */
function skewed(length: number, skew: number, seed: number) {
  const random = seededRandom(seed);
  return new Uint8Array(length).map(() => 256 * random() ** skew);
}

test('zlib inflates whatever is deflated', () => {
  fc.assert(
    fc.property(fc.nat(200_000), fc.constantFrom(1, 3, 10, 30, 1000), fc.nat(), (length, skew, seed) => {
      const bytes = skewed(length, skew, seed);
      expect(inflateSync(deflate(bytes)).equals(bytes)).toBe(true);
    }),
    { numRuns: 60 },
  );
});

test("a large tile whose bands rise and fall together comes out near zlib's size", () => {
  const random = seededRandom(1);
  const steps = Array.from({ length: 2 ** 18 }, () => 40 * (random() - random()));
  const samples = Int16Array.from({ length: 2 ** 20 }, (_, at) => steps[at >> 2] + 3 * random());
  const bytes = new Uint8Array(samples.buffer);
  expect(inflateSync(deflate(bytes)).equals(bytes)).toBe(true);
  expect(deflate(bytes).length).toBeLessThan(1.25 * deflateSync(bytes).length);
});

test('libvips reads a PNG of any size back, with or without a palette', async () => {
  const side = fc.integer({ min: 1, max: 90 });
  await fc.assert(
    fc.asyncProperty(
      side,
      side,
      fc.boolean(),
      fc.constantFrom(1, 2, 256),
      async (width, height, fewColours, levels) => {
        const rgba = skewed(4 * width * height, 1, width).map((byte) => 255 - (byte % levels));
        expect((await decode(encodePng(rgba, { width, height }, fewColours))).data.equals(rgba)).toBe(true);
      },
    ),
    { numRuns: 40 },
  );
});
