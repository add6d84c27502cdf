import { badInput } from '../../base/errors.js';
import { GEOMETRY_TYPES, MAX_NESTING } from './check.js';

const TOKEN = /\s*([a-z]+|[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|\S|$)/iy;

/** WKT or EWKT in the shape of a GeoJSON geometry, not yet checked. Measures (M) are dropped. */
export function readWkt(text: string): unknown {
  let [token, start, end] = ['', 0, /^\s*SRID=\d+;/i.exec(text)?.[0].length ?? 0];

  function advance(): string {
    const previous = token;
    TOKEN.lastIndex = end;
    token = TOKEN.exec(text)![1].toUpperCase();
    end = TOKEN.lastIndex;
    start = end - token.length;
    return previous;
  }

  function fail(expected: string): never {
    const found = token ? `"${text.slice(start, end).slice(0, 40)}"` : 'the end';
    throw badInput(`Expected ${expected} at position ${start + 1} of the WKT, and found ${found}.`, {
      position: start + 1,
    });
  }

  function accept(expected: string): boolean {
    return token === expected && advance() === expected;
  }

  function list<T>(member: () => T): T[] {
    if (accept('EMPTY')) return [];
    if (!accept('(')) fail('"("');
    const members = [member()];
    while (accept(',')) members.push(member());
    return accept(')') ? members : fail('"," or ")"');
  }

  function geometry(depth: number): unknown {
    const [, name, joined] = /^(.*?)(ZM|Z|M|)$/.exec(token)!;
    const type = GEOMETRY_TYPES.find((known) => known.toUpperCase() === name);
    if (!type || depth > MAX_NESTING) fail('a geometry type, such as POINT or POLYGON,');
    advance();
    const axes = joined || (/^(ZM|Z|M)$/.test(token) ? advance() : '');

    const position = (): number[] => {
      const numbers: number[] = [];
      while (/\d/.test(token)) numbers.push(Number(advance()));
      return numbers.length < 2 ? fail('a coordinate') : numbers.slice(0, axes === 'M' ? 2 : 3);
    };
    const point = (): unknown => {
      const positions = list(position);
      return positions.length === 1 ? positions[0] : positions;
    };
    const line = (): unknown => list(position);
    const lines = (): unknown => list(line);
    if (type === 'GeometryCollection') return { type, geometries: list(() => geometry(depth + 1)) };
    const read = {
      Point: point,
      MultiPoint: () => list(() => (token === '(' ? point() : position())),
      LineString: line,
      MultiLineString: lines,
      Polygon: lines,
      MultiPolygon: () => list(lines),
    };
    return { type, coordinates: read[type]() };
  }

  advance();
  const result = geometry(0);
  return token ? fail('the end') : result;
}
