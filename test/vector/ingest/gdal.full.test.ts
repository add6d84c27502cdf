import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { partsOf, pathsOf } from '../../../src/geo/geometry/parts.js';
import { scratch, shared } from '../../support/files.js';
import { run } from '../../support/python.js';
import { readPath, writeFiles } from './reading.js';
import { layer, shape, square } from './shapefiles.js';

const METRES_PER_DEGREE = 111_320;

async function gdalFeatures(source: string, ...flags: string[]) {
  const args = ['-f', 'GeoJSON', '-t_srs', 'EPSG:4326', '-lco', 'COORDINATE_PRECISION=12', ...flags];
  return JSON.parse(await run('ogr2ogr', ...args, '/vsistdout/', source)).features;
}

function expectSame(items: any[], features: any[]) {
  expect(items.length).toBeGreaterThan(0);
  expect(items.map((item) => item.attributes)).toEqual(features.map((feature) => feature.properties));
  const outline = ({ geometry }: any) => [
    geometry.type,
    partsOf(geometry).polygons.map((rings) => rings.map((ring) => ring.length)),
  ];
  expect(items.map(outline)).toEqual(features.map(outline));
  const [ours, theirs] = [items, features].map((all) =>
    all.flatMap(({ geometry }) => pathsOf(geometry).flat()),
  );
  expect(ours.map((position) => position[2])).toEqual(theirs.map((position) => position[2]));
  const errors = ours.map(([x, y], i) => Math.hypot(x - theirs[i][0], y - theirs[i][1]) * METRES_PER_DEGREE);
  expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThan(1);
}

test.each(
  readdirSync(shared('data/vectors')).filter((name) => name.endsWith('.zip') && name !== 'noshp.zip'),
)('%s gives the features that ogr2ogr gives', async (name) => {
  const file = shared(`data/vectors/${name}`);
  const entries = (await run('/usr/bin/python3', '-m', 'zipfile', '-l', file)).split(/\s+/);
  const flags = entries.some((entry) => entry.endsWith('.prj')) ? [] : ['-s_srs', 'EPSG:4326'];
  const features = [];
  for (const shp of entries.filter((entry) => entry.endsWith('.shp')).sort()) {
    features.push(...(await gdalFeatures(`/vsizip/${file}/${shp}`, ...flags)));
  }
  const { items, rejected } = await readPath(file);
  expect(rejected).toEqual([]);
  expectSame(items, features);
});

test('noshp.zip fails, and says why', async () => {
  await expect(readPath(shared('data/vectors/noshp.zip'))).rejects.toThrow(/no \.shp.*counties\.dbf/);
});

test.each([
  ['British National Grid', 27_700, -1.5, 53],
  ['Dutch RD New', 28_992, 5.4, 52.1],
  ['Swiss LV95', 2056, 8.5, 47.3],
  ['ED50 / UTM 30N', 23_030, -3.7, 40.4],
  ['New York Long Island, in feet', 2263, -73.9, 40.7],
  ['Lambert-93', 2154, 2.3, 48.8],
])("GDAL's shapefile in %s comes back where ogr2ogr puts it", async (_, code, lon, lat) => {
  const folder = scratch();
  const properties = { text: 'Zürich', whole: 7, real: -2.125, day: '2021-03-25', empty: null };
  const coordinates = [square(lon, lat, 0.01), square(lon + 0.004, lat + 0.004, 0.001)];
  writeFileSync(
    join(folder, 'in.geojson'),
    JSON.stringify({ type: 'Feature', properties, geometry: { type: 'Polygon', coordinates } }),
  );
  const shp = join(folder, 'out.shp');
  await run('ogr2ogr', '-t_srs', `EPSG:${code}`, shp, join(folder, 'in.geojson'));
  expectSame((await readPath(shp)).items, await gdalFeatures(shp));
});

test.each([1, 11, 21, 3, 13, 23, 5, 15, 25, 8, 18, 28])('shape type %i reads as in GDAL', async (type) => {
  const rings = [square(0, 0, 4), square(1, 1, 1).reverse(), square(5, 5, 1)];
  const parts = type > 10 && type < 20 ? rings.map((ring) => ring.map(([x, y]) => [x, y, x + y])) : rings;
  const shp = join(writeFiles(layer('a', [shape(type, parts)])), 'a.shp');
  expectSame((await readPath(shp)).items, await gdalFeatures(shp));
});

test("GBDX's own items keep their ids and properties", async () => {
  const file = shared('data/vectors/gbdx-vector-items.geojson');
  const { features } = JSON.parse(readFileSync(file, 'utf8'));
  const { items } = await readPath(file);
  expect(items.map(({ id, name, ingestSource }) => [id, name, ingestSource])).toEqual(
    features.map(({ properties }: any) => [properties.id, properties.name, properties.ingest_source]),
  );
});
