import { expect, test } from 'vitest';
import { parseGeometry } from '../../src/geo/geometry/parse.js';
import { parseIndexTemplate } from '../../src/vector/indexName.js';

const [SEPTEMBER, OTHER] = ['2015-09-29T13:05:09Z', '2021-01-03T00:00:00Z'];

function name(
  template: string,
  { wkt = 'POINT (-20 20)', itemDate = OTHER, ingestDate = OTHER, now = OTHER } = {},
) {
  return parseIndexTemplate(
    template,
    Date.parse(now),
  )({ geometry: parseGeometry(wkt), itemDate, ingestDate });
}

test.each([
  ['osm', {}, 'osm'],
  ['vector-twitter-20150929', {}, 'twitter-20150929'],
  ['vector-user-provided-{geohash}-footprint', {}, 'user-provided-e-footprint'],
  [
    'vector-user-provided-{geohash}-footprint',
    { wkt: 'LINESTRING (-20 20, 20 20)' },
    'user-provided-nohash-footprint',
  ],
  ['vector-user-provided-{date}', { now: SEPTEMBER }, 'user-provided-20150929'],
  ['vector-user-provided-{item_date}', { itemDate: SEPTEMBER }, 'user-provided-20150929'],
  ['vector-user-provided-{ingest_date}', { ingestDate: SEPTEMBER }, 'user-provided-20150929'],
  [
    'vector-user-provided-{geohash}-{ingest_date}',
    { wkt: 'POINT (110 20)', ingestDate: SEPTEMBER },
    'user-provided-w-20150929',
  ],
  ['vector-user-provided-{item_date:yyyyMM}', { itemDate: SEPTEMBER }, 'user-provided-201509'],
  ['vector-user-provided-{item_date:yyyy}', { itemDate: SEPTEMBER }, 'user-provided-2015'],
  ['vector-user-provided-%7Bitem_date%3AyyyyMM%7D', { itemDate: SEPTEMBER }, 'user-provided-201509'],
  ['vector-user-provided-%257Bitem_date%253AyyyyMM%257D', { itemDate: SEPTEMBER }, 'user-provided-201509'],
  ['a-{date:yy.M.d_HHmmss-DDD}', { now: SEPTEMBER }, 'a-15.9.29_130509-272'],
  ['a-{item_date:xxxx-ww}', {}, 'a-2020-53'],
])('%s is filled in', (template, item, expected) => {
  expect(name(template, item)).toBe(`vector-${expected}`);
});

test.each([
  ['Roads', /upper-case/],
  ['', /1 to 255 characters/],
  ['a b', /holds " "/],
  ['a-*', /holds "\*"/],
  ['a-{date', /holds "{"/],
  ['a-{itemdate}', /Did you mean "item_date"/],
  ['a-{date:MMM}', /"MMM" in the date format/],
])('"%s" is refused', (template, message) => {
  expect(() => name(template)).toThrow(message);
});
