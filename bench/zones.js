import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { seededRandom } from '../dist/base/random.js';
import { answering } from './floor.js';
import { placeOf, synthetic } from './scenes.js';

const [ACROSS, DOWN, RUNS] = [100, 50, 5];
const PAGE = `query ($after: String) { vectorItems(first: 1000, after: $after) {
  pageInfo { hasNextPage endCursor } nodes { statistics(image: "scene") { count min max mean stdDev } } } }`;

/** A synthetic town of lots of about 15 x 25 m. Their ids are in no spatial order, as a cadastre's seldom are. */
function parcels() {
  const random = seededRandom(3);
  const lots = Array.from({ length: ACROSS * DOWN }, (_, index) => {
    const [left, top] = [1000 + 34 * (index % ACROSS), 1000 + 56 * Math.floor(index / ACROSS)];
    const ring = [
      [0, 0],
      [0, 48],
      [15, 52],
      [30, 48],
      [30, 0],
    ].map(([x, y]) => placeOf(left + x + 3 * random(), top + y + 3 * random()));
    return {
      type: 'Feature',
      id: random().toFixed(12),
      geometry: { type: 'Polygon', coordinates: [[...ring, ring[0]]] },
      properties: {},
    };
  });
  return lots.sort((a, b) => (a.id < b.id ? -1 : 1));
}

export default async function zones(bench) {
  const [scene, features, file] = [
    await synthetic(bench, 'scene'),
    parcels(),
    join(bench.scratch(), 'parcels.json'),
  ];
  writeFileSync(file, JSON.stringify(features));
  const server = await bench.serve({ paths: [dirname(scene)] });
  await server.query(
    'mutation ($features: JSON!) { writeVectorItems(index: "parcels", features: $features) { id } }',
    { features },
  );

  async function allPages() {
    const pages = [await server.query(PAGE)];
    for (let info; (info = pages.at(-1).vectorItems.pageInfo).hasNextPage;) {
      pages.push(await server.query(PAGE, { after: info.endCursor }));
    }
    return pages;
  }

  const rasterio = await bench.python('bench/peers/zones.py', scene, file, 3);
  const pages = await allPages();
  const ours = pages
    .flatMap((page) => page.vectorItems.nodes)
    .flatMap(({ statistics }) => statistics.flatMap(Object.values));
  const theirs = rasterio.results.flat(2);
  assert(
    ours.length === theirs.length && ours.every((value, index) => Math.abs(value - theirs[index]) < 1e-6),
    "rasterio's statistics differ from ours",
  );
  const median = await bench.medianOf(RUNS, () => bench.time(allPages));
  bench.compare({
    work: 'Zonal statistics of 5,000 parcels',
    peer: 'rasterio',
    ours: median,
    theirs: bench.median(rasterio.times),
    unit: 'ms',
    times: 5,
    floor: await answering(bench, pages),
    memory: server.peakMemory(),
  });
}
