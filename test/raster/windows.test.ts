import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { parseCrs, WGS84 } from '../../src/geo/crs.js';
import {
  area,
  coarsenGrid,
  coveringWindow,
  intersect,
  piecesOf,
  whole,
  type Grid,
} from '../../src/geo/grid.js';
import { suggestGrid } from '../../src/geo/outline.js';
import { pixelMapping } from '../../src/geo/placement.js';
import { rasterize } from '../../src/geo/rasterize.js';
import { withNaN, type Block } from '../../src/raster/block.js';
import { coverOf } from '../../src/raster/chips.js';
import { blockLayer } from '../../src/raster/export/blockTiff.js';
import { readInPieces, type Raster } from '../../src/raster/raster.js';
import { sharpened } from '../../src/raster/sharpen/sharpen.js';
import { binValues, valuesOfRanks } from '../../src/raster/statistics/ranks.js';
import { meshOf, positionsOf } from '../../src/raster/warp/positions.js';
import { resampled } from '../../src/raster/warp/resample.js';
import { RESAMPLINGS } from '../../src/raster/warp/warp.js';

const size = (max: number) =>
  fc.record({ width: fc.integer({ min: 1, max }), height: fc.integer({ min: 1, max }) });
const UTM: Grid = {
  width: 60,
  height: 44,
  crs: parseCrs('EPSG:32633'),
  transform: [300000, 500, 0, 6000000, 0, -500],
};

function noise(grid: Grid, seed: number, masked: number) {
  const random = seededRandom(seed);
  const mask = masked > 0 ? new Uint8Array(area(grid)).map(() => Number(random() >= masked)) : null;
  return blockLayer(
    { grid, dataType: 'FLOAT32', bands: [{ name: 'b0' }] },
    { ...grid, bands: [new Float32Array(area(grid)).map(random)], masks: [mask] },
  );
}

const plane = ({ bands, masks }: Block) => withNaN(bands[0], masks[0]);

async function wholeAndPieced(raster: Raster, piece: { width: number; height: number }) {
  const window = whole(raster.grid);
  return [
    plane(await raster.read(window, [0])),
    plane(
      await readInPieces(
        raster,
        window,
        piecesOf(window, { width: piece.width + 4, height: piece.height + 4 }),
        [0],
      ),
    ),
  ];
}

test('a warped image read in pieces equals one read whole', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...RESAMPLINGS),
      fc.constantFrom(0.002, 0.006, 0.02),
      fc.constantFrom(0, 0.003, 0.3),
      size(60),
      fc.boolean(),
      async (resampling, gsd, masked, piece, exact) => {
        const source = noise(UTM, 1, masked);
        const [all, pieced] = await wholeAndPieced(
          resampled(source, suggestGrid(source.description, WGS84, gsd), { resampling, exact }),
          piece,
        );
        expect(Buffer.compare(Buffer.from(all.buffer), Buffer.from(pieced.buffer))).toBe(0);
      },
    ),
    { numRuns: 60 },
  );
});

test('a pansharpened image has no seams, and averages back to its bands', async () => {
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(2, 4), size(30), async (ratio, piece) => {
      const ms = noise(coarsenGrid(UTM, ratio), 2, 0).at(1);
      const [all, pieced] = await wholeAndPieced(
        sharpened(ms, noise(UTM, 3, 0).at(1), async () => [0.7]),
        piece,
      );
      expect(Math.max(...all.map((value, at) => Math.abs(value - pieced[at])))).toBeLessThan(1e-5);
      const means = new Float64Array(area(ms.grid));
      all.forEach(
        (value, at) =>
          (means[Math.floor(at / UTM.width / ratio) * ms.grid.width + Math.floor((at % UTM.width) / ratio)] +=
            value / ratio ** 2),
      );
      const wanted = plane(await ms.read(whole(ms.grid), [0]));
      expect(Math.max(...means.map((mean, at) => Math.abs(mean - wanted[at])))).toBeLessThan(0.01);
    }),
    { numRuns: 10 },
  );
});

test('interpolated positions are within 0.02 pixel of exact ones, even over half a continent', () => {
  const grid = suggestGrid(
    { grid: { ...UTM, width: 900, height: 900, transform: [0, 2000, 0, 8000000, 0, -2000] } },
    WGS84,
  );
  const mapping = pixelMapping(grid, { grid: { ...UTM, transform: [0, 2000, 0, 8000000, 0, -2000] } });
  const { xs, ys } = positionsOf(meshOf(mapping, whole(grid), 0.5));
  fc.assert(
    fc.property(fc.nat(area(grid) - 1), (at) => {
      const [x, y] = mapping((at % grid.width) + 0.5, Math.floor(at / grid.width) + 0.5);
      expect(Math.hypot(x - xs[at], y - ys[at])).toBeLessThan(0.02);
    }),
    { numRuns: 1000 },
  );
});

test('a covering window covers its bounds, and no smaller one does', () => {
  const edge = fc.double({ min: -1000, max: 1000, noNaN: true });
  fc.assert(
    fc.property(edge, fc.double({ min: 0.01, max: 100, noNaN: true }), (left, length) => {
      const { x, width } = coveringWindow([left, 0, left + length, 1]);
      expect([
        x <= left + 0.0011,
        x + 1 > left,
        x + width >= left + length - 0.0011,
        x + width - 1 < left + length,
      ]).toEqual([true, true, true, true]);
    }),
  );
});

test('padded chips cover every pixel once', () => {
  fc.assert(
    fc.property(size(200), size(70), (grid, chip) => {
      const { count, at } = coverOf(grid, chip, true);
      expect(
        Array.from({ length: count }, (_, index) => area(intersect(at(index), whole(grid))!)).reduce(
          (a, b) => a + b,
        ),
      ).toBe(area(grid));
    }),
  );
});

test('a polygon takes the pixels whose centres a ray from them shows to be inside', () => {
  const vertex = fc
    .tuple(fc.integer({ min: -30, max: 230 }), fc.integer({ min: -30, max: 230 }))
    .map(([x, y]) => [x / 10.3 + 0.0137, y / 9.7 + 0.0071]);
  fc.assert(
    fc.property(fc.array(vertex, { minLength: 3, maxLength: 9 }), (ring) => {
      const inside = (x: number, y: number) =>
        ring.filter(([ax, ay], index) => {
          const [bx, by] = ring[(index + 1) % ring.length];
          return ay > y !== by > y && x < ax + ((bx - ax) * (y - ay)) / (by - ay);
        }).length % 2;
      const mask = rasterize(
        { points: [], lines: [], polygons: [[ring]] },
        { x: 2, y: 3, width: 16, height: 16 },
      );
      expect([...mask]).toEqual([...mask].map((_, at) => inside(2.5 + (at % 16), 3.5 + (at >> 4))));
    }),
  );
});

test('narrowing finds the value of any rank, however the values are spread', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.nat(3)), {
        minLength: 1,
        maxLength: 40,
      }),
      async (numbers) => {
        const sorted = Float64Array.from(numbers, (value) => value + 0).sort();
        const found = await valuesOfRanks([...sorted.keys()], [sorted[0], sorted.at(-1)!], async (spans) =>
          binValues(sorted, spans),
        );
        expect([...found.values()]).toEqual([...sorted]);
      },
    ),
    { numRuns: 40 },
  );
});
