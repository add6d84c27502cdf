import { GraphQLError, GraphQLScalarType, valueFromASTUntyped } from 'graphql';
import { badInput, SwathError } from '../base/errors.js';
import { excerpt } from '../base/json.js';
import { parseBBox } from '../geo/geometry/bounds.js';
import { parseGeometry } from '../geo/geometry/parse.js';
import { parseDateMath, parseInstant } from '../vector/dates.js';

function scalar<T>(
  name: string,
  description: string,
  parse: (value: unknown) => T,
  serialize: (value: unknown) => unknown = (value) => value,
): GraphQLScalarType<T, unknown> {
  function parseValue(value: unknown): T {
    try {
      return parse(value);
    } catch (error) {
      if (!(error instanceof SwathError)) throw error;
      const extensions = { code: error.code, ...error.details };
      throw new GraphQLError(error.message, { originalError: error, extensions });
    }
  }
  return new GraphQLScalarType({
    name,
    description,
    serialize,
    parseValue,
    parseLiteral(node, variables) {
      // Validation parses a literal before the variables inside it have values.
      if (!variables && JSON.stringify(node).includes('"kind":"Variable"')) return null as T;
      return parseValue(valueFromASTUntyped(node, variables));
    },
  });
}

export const BBoxScalar = scalar(
  'BBox',
  '[minX, minY, maxX, maxY]. Longitude comes first. In degrees, minX > maxX crosses the antimeridian.',
  parseBBox,
);

export const GeometryScalar = scalar(
  'Geometry',
  'In: a GeoJSON geometry, Feature or FeatureCollection, or a WKT string. Out: a GeoJSON geometry.',
  parseGeometry,
);

/** A resolver gives a Date, epoch milliseconds or ISO text; an argument arrives as a Date. */
export const DateTimeScalar = scalar(
  'DateTime',
  'ISO 8601, in UTC.',
  (value) => new Date(parseInstant(value)),
  (value) => new Date(value as Date | number | string).toISOString(),
);

/** Arrives as checked text, since `now` and rounding depend on where it is used. */
export const DateMathScalar = scalar(
  'DateMath',
  'A date, a date-time or date math: `2017-01-13`, `now-1w`.',
  (value) => {
    if (typeof value !== 'string')
      throw badInput(`A date is text, such as "2017-01-13", not ${excerpt(value)}.`);
    parseDateMath(value, Date.now());
    return value;
  },
);

function safeInteger(value: unknown): number {
  if (!Number.isSafeInteger(value)) throw badInput(`${excerpt(value)} is not a whole number up to 2^53.`);
  return value as number;
}

export const SafeIntScalar = scalar(
  'SafeInt',
  'A whole number up to 2^53. One satellite strip has more bytes than an Int holds.',
  safeInteger,
  safeInteger,
);

export const JSONScalar = scalar('JSON', 'Any JSON value.', (value) => value);
