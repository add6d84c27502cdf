import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SwathError } from '../../../src/base/errors.js';
import { lonLatBounds } from '../../../src/geo/geometry/bounds.js';
import { parseGeometry } from '../../../src/geo/geometry/parse.js';
import { decodeWkb, encodeWkb } from '../../../src/geo/geometry/wkb.js';
import { writeWkt } from '../../../src/geo/geometry/writeWkt.js';

const POINT = { type: 'Point', coordinates: [500000, -4.5] };

function geometries(minLength: number, maxLength: number) {
  const position = fc.array(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0),
    { minLength, maxLength },
  );
  const several = <T>(one: fc.Arbitrary<T>, minLength = 1) => fc.array(one, { minLength, maxLength: 4 });
  const polygon = several(several(position, 3).map((ring) => [...ring, ring[0]]));
  const kinds = {
    Point: position,
    MultiPoint: several(position),
    LineString: several(position, 2),
    MultiLineString: several(several(position, 2)),
    Polygon: polygon,
    MultiPolygon: several(polygon),
  };
  const simple = fc.oneof(
    ...Object.entries(kinds).map(([type, all]) =>
      (all as fc.Arbitrary<any>).map((coordinates): any => ({ type, coordinates })),
    ),
  );
  return fc.oneof(
    simple,
    several(simple).map((members) => ({ type: 'GeometryCollection', geometries: members })),
  );
}

test.each([
  POINT,
  JSON.stringify(POINT),
  { type: 'Feature', geometry: { ...POINT, bbox: [] } },
  { type: 'FeatureCollection', features: [{ type: 'Feature', geometry: POINT }] },
  ' point( +5E5\n-4.50 ) ',
  'SRID=32613;POINT M (500000 -4.5 9)',
])('%j is the same point', (input) => expect(parseGeometry(input)).toEqual(POINT));

test.each([
  ['POLYGON ((0 0, 1 0, 1 1, 0 0)', /Expected "," or "\)" at position 30 of the WKT, and found the end/],
  ['CIRCLE (0 0)', /a geometry type/],
  ['POLYGON EMPTY', /is empty/],
  ['POLYGON ((0 0, 1 0, 1 1, 0 1))', /not closed/],
  ['{"type": "Point"', /not valid JSON/],
  [{ type: 'polygon', coordinates: [] }, /Did you mean "Polygon"/],
  [
    {
      type: 'Polygon',
      coordinates: [
        [0, 0],
        [1, 1],
      ],
    },
    /A position is/,
  ],
  [{ type: 'Point', coordinates: ['1', 2] }, /finite numbers/],
  ['GEOMETRYCOLLECTION ('.repeat(10_000), /a geometry type/],
])('bad geometry %# says what is wrong', (input, message) =>
  expect(() => parseGeometry(input)).toThrow(message),
);

test('any geometry comes back from WKT and from WKB', () => {
  fc.assert(
    fc.property(
      fc.oneof(geometries(2, 2), geometries(3, 3)),
      (one) => void expect(parseGeometry(writeWkt(one))).toEqual(one),
    ),
  );
  fc.assert(fc.property(geometries(2, 4), (one) => void expect(decodeWkb(encodeWkb(one))).toEqual(one)));
});

test('WKT with a piece changed gives a geometry or a coded error', () => {
  fc.assert(
    fc.property(geometries(2, 3), fc.nat(60), fc.string({ maxLength: 2 }), (one, at, piece) => {
      const wkt = writeWkt(one);
      try {
        return typeof parseGeometry(wkt.slice(0, at) + piece + wkt.slice(at + 1)).type === 'string';
      } catch (error) {
        return error instanceof SwathError;
      }
    }),
  );
});

test('bounds cross the antimeridian only for a shape that was cut there', () => {
  expect(lonLatBounds(parseGeometry('MULTILINESTRING ((179 0, 180 1), (-180 1, -179 2))'))).toEqual([
    179, 0, -179, 2,
  ]);
  expect(lonLatBounds(parseGeometry('LINESTRING (-180 0, 180 1)'))).toEqual([-180, 0, 180, 1]);
  expect(lonLatBounds(parseGeometry('LINESTRING (179 0, -179 1)'))).toEqual([-179, 0, 179, 1]);
});
