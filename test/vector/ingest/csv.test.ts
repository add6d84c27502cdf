import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { read } from './reading.js';

const csv = (text: string | Buffer, mapping?: string) => read({ 'a.csv': text }, mapping);
const column = async (cells: string[], mapping?: string) => {
  const result = await csv(`lon,lat,v\n${cells.map((cell) => `1,2,"${cell}"\n`).join('')}`, mapping);
  return { ...result, values: result.attributes.map(({ v }) => v) };
};

const CLEAN =
  'name,zip,lon,lat,seen,depth\nZürich,08001,8.5417,47.3769,2021-03-25,1234.5\nBern,3011,7.4474,46.948,2021-04-02,-2\n';
const GERMAN =
  'name;zip;lon;lat;seen;depth\nZürich;08001;8,5417;47,3769;25.03.2021;1.234,5\nBern;3011;7,4474;46,948;02.04.2021;−2\n';

test.each([
  ['as it is', CLEAN],
  ['with a byte-order mark and CRLF', `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`],
  ['with CR and no last line end', CLEAN.trim().replaceAll('\n', '\r')],
  ["as Excel's Unicode text", iconv.encode(CLEAN.replaceAll(',', '\t'), 'utf-16le', { addBOM: true })],
  ['in Windows-1252', iconv.encode(CLEAN, 'cp1252')],
  ['by a German spreadsheet', GERMAN],
  ['with a line that names the separator', `sep=|\n${CLEAN.replaceAll(',', '|')}`],
  [
    'under a title, with empty rows',
    `Sites, 2021\n,,\n\n${CLEAN.replace('\nBern', '\n,,,,,\n  \nBern')},,,,,\n`,
  ],
  ['with every cell quoted and spaced', CLEAN.replace(/[^,\n]+/g, '"$&"').replaceAll(',', ', ')],
  ['with a separator after each row', CLEAN.replaceAll('\n', ',\n')],
  ['with American dates', CLEAN.replace('2021-03-25', '3/25/2021').replace('2021-04-02', '4/2/21')],
  ['with months by name', CLEAN.replace('2021-03-25', '25-Mar-21').replace('2021-04-02', '"April 2, 2021"')],
])('a table saved %s reads the same', async (_, text) => {
  const { items, rejected } = await csv(text);
  expect(rejected).toEqual([]);
  expect(items.map(({ name, geometry, attributes }) => [name, geometry.coordinates, attributes])).toEqual([
    [
      'Zürich',
      [8.5417, 47.3769],
      { name: 'Zürich', zip: '08001', lon: 8.5417, lat: 47.3769, seen: '2021-03-25', depth: 1234.5 },
    ],
    [
      'Bern',
      [7.4474, 46.948],
      { name: 'Bern', zip: '3011', lon: 7.4474, lat: 46.948, seen: '2021-04-02', depth: -2 },
    ],
  ]);
});

test.each([
  'Lat,Long',
  'LATITUDE , LONGITUDE',
  'decimalLatitude,decimalLongitude',
  'Latitude (°N),lng',
  'gps_lat,gps_lon',
  'Y,X',
  'POINT_Y,POINT_X',
  'Breitengrad,Längengrad',
])('the header %s names latitude and longitude', async (header) =>
  expect((await csv(`${header}\n50.5,-3\n`)).geometries).toEqual([
    { type: 'Point', coordinates: [-3, 50.5] },
  ]),
);

test('two pairs of coordinates, or none, get a message whose mapping settles it', async () => {
  const trips = 'from_lon,from_lat,to_lon,to_lat\n1,2,3,4\n';
  await expect(csv(trips)).rejects.toThrow(/from_lon=longitude and from_lat=latitude/);
  expect((await csv(trips, 'to_lon=longitude\nto_lat=latitude')).geometries[0].coordinates).toEqual([3, 4]);
  await expect(csv('a,b\n1,2\n')).rejects.toThrow(/no header with longitude.*"a,b".*COLUMN=longitude/);
});

test('columns with no name are named by their place', async () => {
  expect((await csv(',lon,lat,\n0,1,2,x\n')).attributes).toEqual([
    { column_1: 0, lon: 1, lat: 2, column_4: 'x' },
  ]);
});

test('degrees, minutes and seconds are read', async () => {
  expect((await csv(`lat;lon\n47°22'30"S;W 8 30\n`)).geometries[0].coordinates).toEqual([-8.5, -47.375]);
});

test("a column of WKT is found by its content, and PostGIS's SRID is its CRS", async () => {
  const { items } = await csv('id,outline\n1,"SRID=32633;LINESTRING(500000 0, 500000 0)"\n');
  expect(items[0]).toMatchObject({ originalCrs: 'EPSG:32633', geometry: { type: 'LineString' } });
  expect(items[0].geometry.coordinates[0][0]).toBeCloseTo(15, 9);
  expect(items[0].attributes).toEqual({ id: 1 });
});

test.each([
  [
    ['1', '2.5', '', 'n/a', '#DIV/0!', '1.2E+03'],
    [1, 2.5, null, null, null, 1200],
  ],
  [
    ['1,234.5', '(7)', '3-'],
    [1234.5, -7, -3],
  ],
  [
    ['7', '007'],
    ['7', '007'],
  ],
  [
    ['12345678901234567890', '+41441234567', '12E4'],
    ['12345678901234567890', '+41441234567', '12E4'],
  ],
  [
    ['TRUE', 'false', ''],
    [true, false, null],
  ],
  [
    ['NA', 'ZA'],
    ['NA', 'ZA'],
  ],
  [
    ['1.2.10', '2.1.11'],
    ['1.2.10', '2.1.11'],
  ],
  [
    ['3/25/2021 1:05 PM', '2021-03-25 23:00:00+02'],
    ['2021-03-25T13:05:00.000Z', '2021-03-25T21:00:00.000Z'],
  ],
])('the cells %j are %j', async (cells, values) => expect((await column(cells)).values).toEqual(values));

test('one slip among numbers keeps the column as text, and is pointed out', async () => {
  expect(await column(['1', '2', 'ca. 3'])).toMatchObject({
    values: ['1', '2', 'ca. 3'],
    warnings: expect.stringMatching(/row 4 has "ca. 3"/),
  });
});

test('a date that could be day-first or month-first is never guessed', async () => {
  const cells = ['01/02/2024', '03/04/2024'];
  expect(await column(cells)).toMatchObject({
    values: cells,
    warnings: expect.stringMatching(/01\/02\/2024.*vector\.dateOrder/),
  });
  await expect(column(cells, 'v=item_date')).rejects.toThrow(/01\/02\/2024.*vector\.dateOrder=DMY/);
  expect((await column(cells, 'v=item_date\nvector.dateOrder=DMY')).items[0].itemDate).toMatch(
    /^2024-02-01T00:00/,
  );
  expect((await column(cells, 'vector.dateOrder=mdy')).values).toEqual(['2024-01-02', '2024-03-04']);
});

test('1.234 follows the rest of the file, or gets a message', async () => {
  expect((await csv('lon;lat;v\n8,541;47,376;1.234\n')).attributes).toEqual([
    { lon: 8.541, lat: 47.376, v: 1234 },
  ]);
  expect((await csv('lon;lat;v\n8.541;47.376;1.234\n')).attributes[0].v).toBe(1.234);
  await expect(csv('lon;lat;v\n8;47;1.234\n')).rejects.toThrow(/"v", 1\.234.*vector\.decimal/);
  expect((await csv('lon;lat;v\n8;47;1.234\n', 'vector.decimal=comma')).attributes[0].v).toBe(1234);
});

test("bad rows are listed by a spreadsheet's row numbers, and do not change the types", async () => {
  const { rejected, attributes } = await csv(
    'Title\n\nlon,lat,v\ndeg,deg,m\n1,2,3\n1,95,4\n1,2,5,6\n1,2,7\n,,Total\n',
  );
  expect(attributes.map(({ v }) => v)).toEqual([3, 7]);
  expect(rejected.map(({ row, reason }) => `${row}: ${reason}`)).toEqual([
    expect.stringMatching(/^4: .*"deg"/),
    expect.stringMatching(/^6: \(1, 95\)/),
    expect.stringMatching(/^7: It has 4 cells/),
    expect.stringMatching(/^9: .*"lon" is empty/),
  ]);
});

test('a table that is cut short, or in metres, or in an unnamed code page, fails', async () => {
  await expect(csv('lon,lat,v\n1,2,3\n1,2')).rejects.toThrow(/cut short/);
  await expect(csv('lon,lat,v\n1,2,"abc\n1,2,3\n')).rejects.toThrow(/row 2 has a quote/);
  await expect(csv('lon,lat\n500000,4000000\n')).rejects.toThrow(/vector\.crs/);
  const russian = iconv.encode('lon,lat,v\n1,2,Москва\n', 'cp1251');
  await expect(csv(russian)).rejects.toThrow(/vector\.encoding/);
  expect((await csv(russian, 'vector.encoding=1251')).attributes[0].v).toBe('Москва');
});

test('a letter that straddles two chunks is whole', async () => {
  const { values } = await column(Array.from({ length: 1500 }, () => '日本語'.repeat(100)));
  expect(new Set(values)).toEqual(new Set(['日本語'.repeat(100)]));
});

test('any quoted text comes back, whatever the separator', async () => {
  const text = fc.string({ unit: fc.constantFrom(...',;|\t"\n\r é日1') }).map((inner) => `a${inner}z`);
  await fc.assert(
    fc.asyncProperty(
      fc.array(text, { minLength: 1 }),
      fc.constantFrom(...',;|\t'),
      async (cells, separator) => {
        const rows = [['v', 'lon', 'lat'], ...cells.map((cell) => [`"${cell.replaceAll('"', '""')}"`, 1, 2])];
        const { attributes } = await csv(rows.map((row) => row.join(separator)).join('\n'));
        expect(attributes.map(({ v }) => v)).toEqual(cells);
      },
    ),
  );
});
