import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { parseMapping } from '../../../src/vector/ingest/mapping.js';
import { parseProperties } from '../../../src/vector/ingest/properties.js';
import { read } from './reading.js';
import { zip } from './shapefiles.js';

const TABLE =
  'lon,lat,Surveyor,id,seen,one,two,Name\n1,2,Ann,17,2015-09-29,valueOne,valueTwo,x\n1,2,Bo,18,2015-10-01,,only,y\n';
const MAPPING = `vector.crs=EPSG:4326
vector.ingestSource=Relevé
vector.itemType=Damaged building
vector.index=survey-{item_date:yyyyMM}
surveyor=source
id=name
seen=item_date
one=text
two=text
`;

test.each([
  ['as it is', MAPPING],
  ['by Notepad', iconv.encode(MAPPING.replaceAll('\n', '\r\n'), 'utf-16le', { addBOM: true })],
  ['in Latin-1', iconv.encode(MAPPING, 'latin1')],
  ['by Java', `#Tue Sep 29\n${MAPPING.replaceAll(':', '\\:').replace('é', '\\u00E9')}`],
  ['with quotes and spaces', MAPPING.replace(/=(.*)/g, ' = "$1"  ')],
])('a mapping saved %s fills the fields, and every column stays an attribute', async (_, mapping) => {
  const { items, indices, warnings } = await read({
    'a.zip': await zip({ 'a.csv': TABLE, 'mapping.properties': mapping }),
  });
  expect({ indices, warnings }).toEqual({
    indices: ['vector-survey-201509', 'vector-survey-201510'],
    warnings: '',
  });
  expect(items).toMatchObject([
    {
      name: '17',
      source: 'Ann',
      text: 'valueOne | valueTwo',
      itemType: ['Damaged building'],
      ingestSource: 'Relevé',
    },
    { name: '18', text: 'only', attributes: { Surveyor: 'Bo', id: 18, one: null, Name: 'y' } },
  ]);
});

test("the argument's mapping comes before the ZIP's", async () => {
  const { items } = await read(
    { 'a.zip': await zip({ 'a.csv': TABLE, 'mapping.properties': MAPPING }) },
    'two=item_type',
  );
  expect(items[0]).toMatchObject({
    itemType: ['valueTwo'],
    name: 'x',
    index: 'vector-a',
    ingestSource: 'a.zip',
  });
});

test("Java's syntax is read", () => {
  const text = '! note\n a : b\nc d\ne\\ f=g\\\n   h\\\\\nfirst name = name\nvector.crs +proj=longlat\n';
  expect(parseProperties(text).map(({ key, value }) => [key, value])).toEqual([
    ['a', 'b'],
    ['c', 'd'],
    ['e f', 'gh\\'],
    ['first name', 'name'],
    ['vector.crs', '+proj=longlat'],
  ]);
});

test.each([
  ['\nvector.indx=a', /Line 2 of it: .*Did you mean "vector.index"/],
  ['a=item_dat', /Did you mean "item_date"/],
  ['a=name\nb=name', /Line 2.*"a" is already mapped/],
  ['vector.crs=EPSG:1', /Line 1.*EPSG:1/],
  ['vector.encoding=klingon', /"klingon" is not an encoding/],
])('the mistake in %j is named with its line', (text, message) => {
  expect(() => parseMapping(text, 'it')).toThrow(message);
});

test('a mapped column that the file lacks is warned of', async () => {
  expect((await read({ 'a.csv': TABLE }, 'survyor=source')).warnings).toMatch(
    /no column "survyor".*"Surveyor"/,
  );
});

test.each([
  ['42276', '2015-09-29T00:00'],
  ['42276.5', '2015-09-29T12:00'],
  ['20150929', '2015-09-29T00:00'],
  ['1443484800', '2015-09-29T00:00'],
  ['1443484800000', '2015-09-29T00:00'],
])('the number %s as an item_date is %s', async (cell, date) => {
  expect((await read({ 'a.csv': `lon,lat,item_date\n1,2,${cell}\n` })).items[0].itemDate.slice(0, 16)).toBe(
    date,
  );
});
