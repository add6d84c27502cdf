import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { FeatureSplitter } from '../../../src/vector/ingest/geojson/split.js';
import { read } from './reading.js';

const feature = (properties: object, coordinates = [1, 2], more = {}) => ({
  type: 'Feature',
  geometry: { type: 'Point', coordinates },
  properties,
  ...more,
});
const collection = (...features: unknown[]) => JSON.stringify({ type: 'FeatureCollection', features });
const PROPERTIES = [{ v: 'Zürich ]}', features: [1, { a: null }] }, { v: 2.5 }];
const FEATURES = PROPERTIES.map((properties) => feature(properties));
const LINES = FEATURES.map((one) => JSON.stringify(one));

test.each([
  ['a.geojson', collection(...FEATURES)],
  ['a.GEOJSON', `\uFEFF${JSON.stringify({ features: FEATURES, type: 'FeatureCollection' }, null, 2)}\r\n`],
  ['a.json', iconv.encode(collection(...FEATURES), 'utf-16be', { addBOM: true })],
  ['quoted.json', collection(...FEATURES).replaceAll('[1,2]', '["1","2"]')],
  ['list.json', JSON.stringify(FEATURES)],
  ['no extension', collection(...FEATURES).replace(/\]\}$/, ',],}')],
  ['two.geojson', `${collection(FEATURES[0])}\n${collection(FEATURES[1])}\n`],
  ['lines.geojson', LINES.join('\r\n\r\n')],
  ['a.geojsons', LINES.map((line) => `\x1e${line}\n`).join('')],
])('%s gives its features', async (name, text) => {
  expect(await read({ [name]: text })).toMatchObject({ attributes: PROPERTIES, rejected: [], warnings: '' });
});

test('the splitter gives each feature, wherever the text is cut', () => {
  const json = fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 }));
  fc.assert(
    fc.property(
      fc.array(json),
      json,
      fc.integer({ min: 1, max: 30 }),
      fc.nat(2),
      (features, other, step, indent) => {
        const text = JSON.stringify({ before: [other], features, after: other }, null, indent);
        const splitter = new FeatureSplitter('a', { featureBytes: 1e6, unpackedBytes: 0 });
        const found: string[] = [];
        for (let at = 0; at < text.length; at += step)
          found.push(...splitter.push(text.slice(at, at + step)));
        splitter.end();
        const again = (value: unknown) => JSON.stringify(value);
        expect(found.map((one) => again(JSON.parse(one)))).toEqual(features.map(again));
        expect(again(JSON.parse(splitter.collections[0]))).toBe(
          again({ before: [other], features: [], after: other }),
        );
      },
    ),
  );
});

test('a legacy crs counts, even after the features', async () => {
  const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::32633' } };
  const { items } = await read({
    'a.geojson': JSON.stringify({ features: [feature({}, [500_000, 0, 12])], crs }),
  });
  expect(items[0].geometry.coordinates).toEqual([expect.closeTo(15, 9), expect.closeTo(0, 9), 12]);
});

test('a broken feature or line is listed, and the others are read', async () => {
  const broken = await read({
    'a.geojson': collection(FEATURES[0], { type: 'Feature', geometry: null }, feature({}, [1]), 7),
  });
  expect(broken).toMatchObject({ written: 1, rejected: [{ row: 2 }, { row: 3 }, { row: 4 }] });
  const lines = await read({ 'a.ndjson': `${LINES[0]}\n{"type": "Feat\n${LINES[1]}\n` });
  expect(lines).toMatchObject({
    written: 2,
    rejected: [{ row: 2, reason: expect.stringMatching(/not valid JSON/) }],
  });
});

test("Python's NaN is null", async () => {
  const text = collection(feature({ a: 'NaN', b: 0 })).replace(':0', ':NaN');
  expect((await read({ 'a.geojson': text })).attributes).toEqual([{ a: 'NaN', b: null }]);
});

test('a file that is cut anywhere inside a feature fails', async () => {
  for (const text of [collection(...FEATURES), LINES.join('\n')]) {
    for (let cut = 1; cut < LINES[1].length; cut += 7) {
      await expect(read({ 'a.geojson': text.slice(0, -cut) })).rejects.toThrow(/cut short/);
    }
  }
});

test("a feature's id is an attribute, unless it is a whole item's or the mapping asks for it", async () => {
  const plain = { 'a.geojson': collection(feature({ format: 3 }, [1, 2], { id: 0 })) };
  expect((await read(plain)).items[0]).toMatchObject({
    id: expect.stringMatching(/-00000001$/),
    attributes: { id: 0, format: 3 },
  });
  expect((await read(plain, 'id=id')).items[0].id).toBe('0');
  const access = { users: ['ann'], groups: [] };
  const item = feature({
    id: 'x1',
    ingest_source: 'OSM',
    item_type: ['Road'],
    attributes: { lanes: 2 },
    access,
  });
  const [whole] = (await read({ 'a.geojson': collection(item) })).items;
  expect(whole).toMatchObject({ id: 'x1', ingestSource: 'OSM', itemType: ['Road'], access });
  expect(whole.attributes).toEqual({ lanes: 2 });
});

test('a later date settles the order of an earlier one', async () => {
  const dates = ['01/02/2024', ...Array(20_000).fill(null), '25/02/2024'];
  const { items } = await read(
    { 'a.geojson': collection(...dates.map((seen) => feature({ seen }))) },
    'seen=item_date',
  );
  expect(items[0].itemDate).toMatch(/^2024-02-01/);
});

test('a value that its name does not fit is set aside, and its row is kept', async () => {
  const { attributes, warnings } = await read({
    'a.geojson': collection(feature({ start_date: 'C19', size_int: 'big' })),
  });
  expect(attributes).toEqual([
    { start_date: null, start_date_text: 'C19', size_int: null, size_int_text: 'big' },
  ]);
  expect(warnings).toMatch(/"start_date_text"/);
});

test('other formats are named as such', async () => {
  await expect(read({ 'a.json': '{"type":"Topology","objects":{}}' })).rejects.toThrow(/TopoJSON/);
  await expect(read({ 'a.kml': '<?xml version="1.0"?><kml/>' })).rejects.toMatchObject({
    code: 'UNSUPPORTED',
  });
});
