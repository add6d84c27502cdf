import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { fieldReader } from '../../../src/vector/ingest/shapefile/fields.js';
import { nestRings } from '../../../src/vector/ingest/shapefile/rings.js';
import { read } from './reading.js';
import { dbf, layer, point, shape, shpFiles, square, zip } from './shapefiles.js';

const raised = (path: number[][]) => path.map(([x, y]) => [x, y, x + y]);
const LINE = [
  [1, 2],
  [3, 4],
];
const RING = square(0, 0, 4);
const HOLE = square(1, 1, 1).reverse();

describe('shapes', () => {
  test.each([
    [1, [[[1, 2]]], 'Point', [1, 2]],
    [11, [[[1, 2, 3]]], 'Point', [1, 2, 3]],
    [21, [[[1, 2]]], 'Point', [1, 2]],
    [8, [LINE], 'MultiPoint', LINE],
    [18, [raised(LINE)], 'MultiPoint', raised(LINE)],
    [28, [LINE], 'MultiPoint', LINE],
    [3, [LINE], 'LineString', LINE],
    [13, [raised(LINE), raised(RING)], 'MultiLineString', [raised(LINE), raised(RING)]],
    [23, [LINE], 'LineString', LINE],
    [5, [RING.slice(0, -1)], 'Polygon', [RING]],
    [15, [raised(RING), raised(HOLE)], 'Polygon', [raised(RING), raised(HOLE)]],
    [25, [RING, square(9, 9, 1)], 'MultiPolygon', [[RING], [square(9, 9, 1)]]],
  ])('type %i keeps its heights and drops its measures', async (type, parts, name, coordinates) => {
    expect((await read(layer('a', [shape(type, parts)]))).geometries).toEqual([{ type: name, coordinates }]);
  });

  test("a multipatch's strips, fans and rings become faces", async () => {
    const [a, b, c, d] = raised(RING);
    const patch = shape(31, [[a, b, d, c], [a, b, c, d], raised(RING), raised(HOLE)], [0, 1, 2, 3]);
    const faces = [
      [[a, b, d, a]],
      [[b, d, c, b]],
      [[a, b, c, a]],
      [[a, c, d, a]],
      [raised(RING), raised(HOLE)],
    ];
    expect((await read(layer('a', [patch]))).geometries).toEqual([
      { type: 'MultiPolygon', coordinates: faces },
    ]);
  });

  test('holes and islands are found by containment, in any order and winding', () => {
    const [land, lake, island, pond] = [square(0, 0, 20), square(2, 2, 10), square(4, 4, 5), square(5, 5, 1)];
    const touching = [
      [20, 20],
      [15, 18],
      [18, 15],
      [20, 20],
    ];
    const rings = [land, lake, island, pond, touching, square(20, 0, 3)];
    const flips = fc.array(fc.boolean(), { minLength: 6, maxLength: 6 });
    fc.assert(
      fc.property(fc.shuffledSubarray([0, 1, 2, 3, 4, 5], { minLength: 6 }), flips, (order, flipped) => {
        const given = rings.map((ring, i) => (flipped[i] ? ring.toReversed() : ring));
        const nested = nestRings(order.map((i) => given[i])).map((polygon) =>
          polygon.map((ring) => given.indexOf(ring)),
        );
        expect(nested.map(([shell, ...holes]) => [shell, ...holes.sort()]).sort()).toEqual([
          [0, 1, 4],
          [2, 3],
          [5],
        ]);
      }),
    );
  });

  test('an island in a bay is no hole', () => {
    const bay = [
      [0, 0],
      [0, 9],
      [3, 9],
      [3, 3],
      [6, 3],
      [6, 9],
      [9, 9],
      [9, 0],
      [0, 0],
    ];
    expect(nestRings([bay, square(4, 5, 1).reverse()])).toHaveLength(2);
  });

  test('a null shape is listed, a deleted row is not, and the other rows keep their attributes', async () => {
    const files = layer('a', [point(1, 1), shape(0), point(3, 3), point(4, 4)]);
    files['a.dbf'] = dbf([['n', 'N', 2]], [['1'], ['2'], ['3'], ['4']], { deleted: [2] });
    expect(await read(files)).toMatchObject({
      attributes: [{ n: 1 }, { n: 4 }],
      rejected: [{ row: 2, reason: expect.stringMatching(/no geometry/) }],
    });
  });

  test('shapes that an editor moved are found through the .shx', async () => {
    const points = [1, 2, 3, 4, 5].map((n) => point(n, 0));
    await fc.assert(
      fc.asyncProperty(fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 }), async (order) => {
        const { shp, shx } = shpFiles(points, order);
        const { items } = await read({ ...layer('a', points), 'a.shp': shp, 'a.shx': shx });
        expect(items.map((item) => [item.geometry.coordinates[0], item.attributes.n])).toEqual(
          [1, 2, 3, 4, 5].map((n) => [n, n]),
        );
      }),
      { numRuns: 20 },
    );
  });

  test('records that straddle chunks are read whole, loose or zipped, under the same ids', async () => {
    const files = layer(
      'a',
      Array.from({ length: 20_000 }, (_, i) => shape(5, [square(i / 1000, 0, 1)])),
    );
    const [loose, zipped] = [await read(files), await read({ 'a.zip': await zip(files) })];
    expect(
      loose.items.filter(
        ({ geometry, attributes }) => geometry.coordinates[0][0][0] === (attributes.n - 1) / 1000,
      ),
    ).toHaveLength(20_000);
    const digest = ({ items }: typeof loose) =>
      JSON.stringify(items.map((item) => [item.id, item.geometry, item.attributes]));
    expect(digest(zipped) === digest(loose)).toBe(true);
  });
});

describe('tables', () => {
  const withTable = (table: Buffer, more = {}) => ({ ...layer('a', [point(1, 1)]), 'a.dbf': table, ...more });
  const bytes = (hex: string) => Buffer.from(hex, 'hex');

  test.each([
    ['C', 8, ' 007 ', '007'],
    ['C', 8, 'ab\0junk', 'ab'],
    ['C', 8, '', null],
    ['N', 8, '  -12.50', -12.5],
    ['N', 8, '********', null],
    ['N', 8, '3,25', 3.25],
    ['N', 20, '9007199254740993', '9007199254740993'],
    ['F', 12, '1.5e+003', 1500],
    ['D', 8, '20240229', '2024-02-29'],
    ['D', 8, '00000000', null],
    ['L', 1, 'y', true],
    ['L', 1, 'F', false],
    ['L', 1, '?', null],
    ['I', 4, bytes('feffffff'), -2],
    ['B', 8, bytes('000000000000f83f'), 1.5],
    ['Y', 8, bytes('3930000000000000'), 1.2345],
    // Julian day 2,451,545 is 1 January 2000, and 3,600,000 ms is an hour.
    ['T', 8, bytes('5968250080ee3600'), '2000-01-01T01:00:00.000Z'],
  ])('a %s(%i) field of %j is %j', async (type, width, stored, value) => {
    expect((await read(withTable(dbf([['v', type, width]], [[stored]])))).attributes).toEqual([{ v: value }]);
  });

  test('a number is the double nearest to its digits', () => {
    const digits = fc.stringMatching(/^ {0,3}-?\d{1,9}(\.\d{0,12})?$/);
    const context = { decode: String, memo: () => null };
    fc.assert(
      fc.property(digits, (text) => {
        const chunk = { bytes: Buffer.from(text), text };
        expect(fieldReader('N', text.length)!(chunk, 0, text.length, context)).toBe(Number(text));
      }),
      { numRuns: 3000 },
    );
  });

  test('a memo is read from its .dbt or .fpt', async () => {
    const table = dbf([['v', 'M', 10]], [['1']]);
    const dbt = Buffer.concat([Buffer.alloc(512), Buffer.from('a long note\x1a\x1a')]);
    const fpt = Buffer.concat([
      bytes('0000000000000040'),
      Buffer.alloc(56),
      bytes('000000010000000b'),
      Buffer.from('a long note...'),
    ]);
    for (const memo of [{ 'a.dbt': dbt }, { 'a.fpt': fpt }]) {
      expect((await read(withTable(table, memo))).attributes).toEqual([{ v: 'a long note' }]);
    }
  });

  test('loose sidecars are found in any letter case', async () => {
    const { 'a.shp': shp, 'a.dbf': table, 'a.prj': prj } = layer('a', [point(1, 1)]);
    expect(await read({ 'Roads.SHP': shp, 'ROADS.Dbf': table, 'roads.prj': prj })).toMatchObject({
      attributes: [{ n: 1 }],
      warnings: '',
    });
  });

  test('columns that were cut to the same name are all kept', async () => {
    const table = dbf(
      [
        ['population', 'N', 2],
        ['population', 'N', 2],
      ],
      [['1', '2']],
    );
    expect((await read(withTable(table))).attributes).toEqual([{ population: 1, population_2: 2 }]);
  });

  const city = (text: string, encoding: string, driver = 0) =>
    dbf([['v', 'C', 20]], [[iconv.encode(text, encoding)]], { driver });
  test.each([
    [
      'Windows-1252 where nothing says',
      withTable(dbf([['v', 'C', 9]], [[bytes('5AFC72696368')]])),
      undefined,
      'Zürich',
    ],
    ['UTF-8 where it is valid', withTable(city('Łódź', 'utf8')), undefined, 'Łódź'],
    ["the header's code page", withTable(city('Москва', 'cp866', 0x26)), undefined, 'Москва'],
    [
      'the .cpg, before the header',
      withTable(city('Łódź', 'cp1250', 0x57), { 'a.cpg': 'ANSI 1250\r\n' }),
      undefined,
      'Łódź',
    ],
    [
      'the mapping, before the .cpg',
      withTable(city('東京', 'cp932'), { 'a.cpg': 'UTF-8' }),
      'vector.encoding=Shift_JIS',
      '東京',
    ],
    ['UTF-8 whose last letter was cut', withTable(dbf([['v', 'C', 5]], [['Мос']])), undefined, 'Мо'],
  ])('text is %s', async (_, files, mapping, text) => {
    expect((await read(files, mapping)).attributes).toEqual([{ v: text }]);
  });
});

describe('coordinates', () => {
  const UTM = layer('a', [point(500_000, 0)]);
  const without = (files: typeof UTM, ...names: string[]) =>
    Object.fromEntries(Object.entries(files).filter(([name]) => !names.includes(name)));

  test("the mapping's CRS wins, and the job says that the two disagree", async () => {
    const { items, warnings } = await read(UTM, 'vector.crs=EPSG:32633');
    expect(items[0].geometry.coordinates).toEqual([expect.closeTo(15, 9), expect.closeTo(0, 9)]);
    expect(items[0].originalCrs).toBe('EPSG:32633');
    expect(warnings).toMatch(/says that it is in EPSG:4326, but the mapping says EPSG:32633/);
  });

  test("a border that overshoots the world's edge by rounding is brought back to it", async () => {
    expect((await read(layer('a', [point(180.000002, -90.0001)]))).geometries[0].coordinates).toEqual([
      180, -90,
    ]);
  });

  test('a lone .shp in degrees is read, with warnings', async () => {
    const { written, warnings } = await read(without(layer('a', [point(1, 2)]), 'a.prj', 'a.shx', 'a.dbf'));
    expect(written).toBe(1);
    expect(warnings).toMatch(/no \.dbf[^]*names no CRS/);
  });

  test('metres with no CRS, and a CRS that is not known, fail and name the remedy', async () => {
    await expect(read(without(UTM, 'a.prj'))).rejects.toThrow(/names no CRS.*500000.*vector\.crs/);
    await expect(read({ ...UTM, 'a.prj': 'LOCAL_CS["Site grid"]' })).rejects.toThrow(
      /Site grid[^]*vector\.crs/,
    );
  });
});

describe('ZIPs', () => {
  const ONE = layer('a', [point(1, 1)]);
  const zipped = async (files: typeof ONE, limits = {}) =>
    read({ 'Site Plan.zip': await zip(files) }, undefined, limits);

  test("macOS's litter is no layer, and the index is named after the file", async () => {
    const litter = { '__MACOSX/._a.shp': '\0\x05\x16\x07', '._a.dbf': 'x', '.DS_Store': 'x' };
    expect(await zipped({ ...ONE, ...litter })).toMatchObject({
      written: 1,
      indices: ['vector-site-plan'],
      warnings: '',
    });
  });

  test('equal layers in nested folders and mixed case are all read, each with the nearest mapping', async () => {
    const shouted = Object.fromEntries(
      Object.entries(ONE).map(([name, file]) => [
        `x/y/${name.endsWith('shp') ? name : name.toUpperCase()}`,
        file,
      ]),
    );
    const mappings = {
      'mapping.properties': 'vector.itemType=top',
      'x/Mapping.Properties': 'vector.itemType=inner',
    };
    const { items } = await zipped({ ...ONE, ...shouted, ...mappings });
    expect(items.map((item) => [item.itemType, item.attributes])).toEqual([
      [['top'], { n: 1 }],
      [['inner'], { n: 1 }],
    ]);
    expect(items[0].id).not.toBe(items[1].id);
  });

  test('one with no .shp says what it holds', async () => {
    await expect(zipped({ 'a.dbf': ONE['a.dbf'] })).rejects.toThrow(/no \.shp.*only a\.dbf/);
  });

  test('an entry that points outside is refused', async () => {
    const archive = (await zip({ ...ONE, 'xx/evil': 'x' }, false))
      .toString('latin1')
      .replaceAll('xx/evil', '../evil');
    await expect(read({ 'a.zip': Buffer.from(archive, 'latin1') })).rejects.toThrow(/"\.\.\/evil".*outside/);
  });

  test('one that unpacks past the limit is refused, and so is one that lies about its size', async () => {
    const big = { 'a.csv': `lon,lat\n${'1,1\n'.repeat(100_000)}` };
    await expect(zipped(big, { unpackedBytes: 1000 })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    const archive = await zip(big);
    archive.writeUInt32LE(500, archive.lastIndexOf('PK\x01\x02') + 24);
    await expect(read({ 'a.zip': archive })).rejects.toThrow(/larger than the ZIP says/);
  });

  test('a changed byte is caught by the checksum', async () => {
    const archive = await zip(ONE, false);
    archive[archive.indexOf(ONE['a.shp']) + 115] ^= 1;
    await expect(read({ 'a.zip': archive })).rejects.toThrow(/a\.shp is damaged.*checksum/);
  });
});

describe('damage', () => {
  const files = layer('a', [shape(5, [RING, HOLE]), shape(15, [raised(RING)]), shape(3, [LINE])]);

  test('a .shp, a .dbf or a ZIP that is cut anywhere fails', async () => {
    const archive = await zip(files);
    await fc.assert(
      fc.asyncProperty(fc.constantFrom('a.shp', 'a.dbf', 'a.zip'), fc.nat(), async (name, cut) => {
        const whole = name === 'a.zip' ? { [name]: archive } : files;
        const damaged = {
          ...whole,
          [name]: (whole[name] as Buffer).subarray(0, cut % (whole[name].length - 1)),
        };
        await expect(read(damaged)).rejects.toMatchObject({
          code: 'BAD_SOURCE',
          message: expect.stringMatching(/cut short|empty/),
        });
      }),
    );
  });

  test('a table of another length than the shapes fails', async () => {
    await expect(read({ ...files, 'a.dbf': layer('a', [point(1, 1)])['a.dbf'] })).rejects.toThrow(
      /1 rows for more shapes/,
    );
  });

  test('changed bytes give a result or a coded error', async () => {
    const all = { ...files, 'a.zip': await zip(files) };
    const changes = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff)), {
      minLength: 1,
      maxLength: 4,
    });
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...Object.keys(all)), changes, async (name, edits) => {
        const bytes = Buffer.from(all[name]);
        for (const [at, value] of edits) bytes[at % bytes.length] = value;
        await read({ ...(name !== 'a.zip' && files), [name]: bytes }).catch((error) =>
          expect(error.name, error.stack).toBe('SwathError'),
        );
      }),
      { numRuns: 600 },
    );
  });
});
