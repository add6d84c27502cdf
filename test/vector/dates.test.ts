import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readDateMath, readInstant } from '../../src/vector/dates.js';

const NOW = Date.parse('2020-03-31T10:20:30.400Z');

test.each([
  ['now-1M', '2020-02-29T10:20:30.400'],
  ['now+1y-2w+3d-4h+5m-6s', '2021-03-20T06:25:24.400'],
  ['now-1d/d', '2020-03-30T00:00:00.000', '2020-03-30T23:59:59.999'],
  ['now/w', '2020-03-30T00:00:00.000', '2020-04-05T23:59:59.999'],
  ['now/M-1M', '2020-02-01T00:00:00.000', '2020-02-29T23:59:59.999'],
  ['now/d+6h', '2020-03-31T06:00:00.000'],
  ['2017-01-31||+1M', '2017-02-28T00:00:00.000', '2017-02-28T23:59:59.999'],
  ['2017-01-13-10d', '2017-01-03T00:00:00.000', '2017-01-03T23:59:59.999'],
  ['2017', '2017-01-01T00:00:00.000', '2017-12-31T23:59:59.999'],
  ['2017-01-13T10:00-05:00', '2017-01-13T15:00:00.000'],
  ['2017-01-13T10:00:00-10h', '2017-01-13T00:00:00.000'],
  ['2017-01-13 10:00:00.123456Z', '2017-01-13T10:00:00.123'],
  ['1484301600000', '2017-01-13T10:00:00.000'],
])('%s runs from %s', (text, first, last = first) => {
  expect(readDateMath(text, NOW)).toEqual({ first: Date.parse(`${first}Z`), last: Date.parse(`${last}Z`) });
});

test.each([
  '',
  'today',
  'now-1',
  'now-1.5d',
  '2016-31-01',
  '2017-02-29',
  '2017-01-13T25:00',
  '13/01/2017',
  '20170113',
  'now+9999y',
])('"%s" is no date', (text) => expect(readDateMath(text, NOW)).toBeUndefined());

test('any instant is read back from its ISO text', () => {
  const date = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  fc.assert(fc.property(date, (one) => readInstant(one.toISOString()) === one.getTime()));
});

test('a day alone is its midnight in UTC', () => {
  const date = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  const day = date.map((one) => one.toISOString().slice(0, 10));
  fc.assert(fc.property(day, (text) => readInstant(text) === Date.parse(text)));
});
