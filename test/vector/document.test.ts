import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toItem } from '../../src/vector/feature.js';
import type { Item } from '../../src/vector/item.js';
import { documentWriter } from '../../src/vector/rows/document.js';
import { feature } from './suite/fixture.js';

const BASE = toItem(feature('a'), {
  index: () => 'vector-a',
  now: '2020-01-01T00:00:00.000Z',
  ingestSource: 'test',
});

/** Another value for each field that a document holds. */
const CHANGES: Required<Omit<Item, 'id' | 'geometry'>> = {
  index: 'vector-b',
  name: 'n',
  text: 't',
  itemType: ['Road'],
  itemDate: '2001-01-01T00:00:00.000Z',
  ingestDate: '2002-01-01T00:00:00.000Z',
  ingestSource: 'i',
  source: 's',
  format: 'f',
  originalCrs: 'EPSG:3857',
  attributes: { a: 1 },
  ingestAttributes: { b: 2 },
  access: { users: ['ann'], groups: [] },
  idInProperties: true,
  payload: { c: 3 },
};

test("an item's document does not depend on the items written before it", () => {
  const item = fc
    .subarray(Object.entries(CHANGES), { maxLength: 2 })
    .map((changes): Item => ({ ...BASE, ...Object.fromEntries(changes) }));
  fc.assert(
    fc.property(fc.array(item, { minLength: 10 }), (items) => {
      expect(items.map(documentWriter())).toEqual(items.map((one) => documentWriter()(one)));
    }),
  );
});
